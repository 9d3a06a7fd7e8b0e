// Makes the compiler check the bodies of the templates, which including a header alone does not.
#include <zonoloc/zonoloc.hpp>

template class zonoloc::Agent<2>;
template class zonoloc::Agent<3>;
template class zonoloc::Agent<2, zonoloc::Sector>;
template class zonoloc::Agent<3, zonoloc::Absolute>;
template class zonoloc::Team<2>;
template class zonoloc::Localizer<2>;
template class zonoloc::Localizer<3>;
template class zonoloc::Localizer<2, zonoloc::Sector>;
template class zonoloc::Polytope<2>;
template class zonoloc::Box<float, 2>;
template class zonoloc::ConstrainedZonotope<float, 2>;

template zonoloc::Agent<2>::Agent(const Odometry&, const AgentOptions<>&);
template zonoloc::Agent<3>::Agent(const Odometry&, const AgentOptions<>&);
template zonoloc::Agent<3>::Agent(const BoundedAcceleration&, const AgentOptions<>&);

template <class Scalar, int Dim>
bool use_toolbox(const zonoloc::ConstrainedZonotope<Scalar, Dim>& z) {
  const zonoloc::ConstrainedZonotope<Scalar> w = project(cartesian_product(z, z), {0, 1});
  const auto cut = intersect_halfspaces(convex_hull(z, w), z.A(), z.b()) + to_classical(pontryagin_difference(z, w));
  const auto reduced = reduce_generators(reduce_constraints(remove_redundancy(rescale(cut)), 1), 4);
  return overlaps(reduced, zonoloc::from_halfspaces(z.A(), z.b())) && feasible_point(z) &&
         is_inside(measurement_set(z.A(), z.b(), w), z.interval_hull()) && is_inside(z, z.A(), z.b()) &&
         diameter_bound(zonoloc::from_vertices(z.G())) < to_polygon(z).area();
}

template <class Scalar, int Dim>
bool use_inclusions(const zonoloc::ConstrainedZonotope<Scalar, Dim>& z) {
  return is_inside(inner_pontryagin_difference(z, z), zonoloc::convex_hull(std::vector{z, z})) && nearest(z, z.c());
}

template <int Dim>
bool use_error_bars(const zonoloc::Polytope<Dim>& p) {
  return is_inside(p, p) && is_inside(p, p.halfspaces()) && is_inside(p, p.interval_hull()) &&
         distances(p, p).upper < p.worst_error(p.nearest(p.center()));
}

template <int Dim>
bool use_fence(const zonoloc::Polytope<Dim>& p, const zonoloc::Fence& fence) {
  return is_inside(p, fence) || is_outside(p, fence) || clearance(p, fence) > 0;
}

template bool use_fence(const zonoloc::Polytope<2>&, const zonoloc::Fence&);
template bool use_fence(const zonoloc::Polytope<3>&, const zonoloc::Fence&);
template bool use_inclusions(const zonoloc::ConstrainedZonotope<float, 2>&);
template bool use_error_bars(const zonoloc::Polytope<3>&);
template bool use_toolbox(const zonoloc::ConstrainedZonotope<float, 2>&);
template std::vector<std::uint8_t> zonoloc::encode(const Posterior<3>&, std::size_t);
template zonoloc::DecodeStatus zonoloc::decode(const std::uint8_t*, std::size_t, Posterior<3>&);
