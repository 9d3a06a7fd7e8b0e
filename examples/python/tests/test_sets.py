"""The mathematics is tested in C++. These check by hand that each argument reaches its place."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import zonoloc as zl
from zonoloc.plot import draw

Set = zl.ConstrainedZonotope
SQUARE = Set(zl.Box([0, 0], [2, 2]))
TRIANGLE = zl.from_vertices([[0, 0], [4, 0], [0, 2]])
SMALL = zl.Box.symmetric([0.5, 0.25])
UPPER_HALF = zl.Box([-math.inf, 1], [math.inf, math.inf])


@pytest.mark.parametrize(
    ("make", "lower", "upper"),
    [
        (lambda: np.array([[1, 2], [0, 1], [3, 0]]) @ SQUARE, [0, 0, 0], [6, 2, 6]),
        (lambda: np.asfortranarray([[1.0, 2], [0, 1]])[::-1] @ SQUARE + [1, 0], [1, 0], [3, 6]),
        (lambda: np.array([1, 0]) + [[0, 1], [1, 0]] @ SMALL, [0.75, -0.5], [1.25, 0.5]),
        (lambda: SQUARE + TRIANGLE + SMALL, [-0.5, -0.25], [6.5, 4.25]),
        (lambda: np.float64(-2) * SQUARE * 2, [-8, -8], [0, 0]),
        (lambda: Set([[1, 0], [0, 1]], [5, 0], [[1, 1]], [1], [1, math.inf]), [4, 0], [6, 2]),
        (lambda: Set.zonotope([[1, 2], [0, 3]], [1, 0]), [-2, -3], [4, 3]),
        (lambda: zl.intersect(TRIANGLE, UPPER_HALF), [0, 1], [2, 2]),
        (lambda: zl.intersect(SQUARE, Set.point([3]), T=[[1, 1]]), [1, 1], [2, 2]),
        (lambda: zl.intersect(SQUARE, zl.measurement_set([[1, 0]], [1], zl.Box([0], [0.5]))), [0.5, 0], [1, 2]),
        (lambda: zl.intersect_halfspaces(SQUARE, [[1, 2]], [1]), [0, 0], [1, 0.5]),
        (lambda: zl.intersect_strips(SQUARE, [[0, 1]], [0.5], [1]), [0, 0.5], [2, 1]),
        (lambda: zl.from_halfspaces([[-1, 0], [0, -1], [1, 2]], [0, 0, 4]), [0, 0], [4, 2]),
        (lambda: zl.project(zl.cartesian_product(TRIANGLE, SMALL), [3, 0]), [-0.25, 0], [0.25, 4]),
        (lambda: zl.convex_hull(TRIANGLE, SMALL), [-0.5, -0.25], [4, 2]),
        (lambda: zl.convex_hull([SQUARE, TRIANGLE, Set.point([0, -1])]), [0, -1], [4, 2]),
        (lambda: zl.pontryagin_difference(SQUARE, SMALL), [0.5, 0.25], [1.5, 1.75]),
        (lambda: zl.inner_pontryagin_difference(SQUARE, SMALL), [0.5, 0.25], [1.5, 1.75]),
        (lambda: zl.to_classical(zl.rescale(zl.remove_redundancy(TRIANGLE))), [0, 0], [4, 2]),
        (lambda: zl.to_zonotope(zl.to_polygon(TRIANGLE, x_axis=1, y_axis=0)), [0, 0], [2, 4]),
    ],
)
def test_operations(make, lower, upper):
    hull = make().interval_hull()
    assert [*hull.lower(), *hull.upper()] == pytest.approx([*lower, *upper], abs=1e-5)


def test_queries_and_reductions():
    assert TRIANGLE.contains([2, 1]) and not TRIANGLE.contains([2.1, 1]) and Set.empty(2).is_empty()
    assert TRIANGLE.support([1, 3]) == pytest.approx(6)
    assert zl.nearest(SQUARE, [5, 1]) == pytest.approx([2, 1])
    assert TRIANGLE.contains(zl.feasible_point(TRIANGLE)) and zl.feasible_point(Set.empty(2)) is None
    assert zl.diameter_bound(SQUARE) == 2 * zl.radius_bound(SQUARE) == pytest.approx(math.sqrt(8))
    assert zl.overlaps(TRIANGLE, SMALL) and not zl.overlaps(Set(SMALL), UPPER_HALF)
    assert zl.is_inside(SQUARE, [[1, 1]], [4.1]) and not zl.is_inside(SQUARE, [[1, 1]], [3.9])
    assert not zl.is_inside(SQUARE, UPPER_HALF)  # As a zonotope, that box would be the whole plane.
    assert zl.reduce_generators(SQUARE + TRIANGLE, 3).generator_count() <= 3
    plain = zl.reduce_constraints(TRIANGLE, limit=0)
    assert plain.constraint_count() == 0 and plain.contains([4, 0])


def test_error_bars_and_fences():
    box = zl.Box.around([15, 4, 10], [0.5, 0.5, 1])
    drone = zl.Polytope(box)
    yard = zl.Fence([[0, 0], [20, 0], [20, 6], [6, 6], [6, 20], [0, 20]], heights=(0, 30))
    assert zl.is_inside(drone, yard) and not zl.is_outside(drone, yard)
    assert zl.clearance(drone, yard) == pytest.approx(1.5)
    assert zl.is_outside(drone, zl.Fence(yard.corners, heights=(12, math.inf)))
    assert zl.is_inside(drone, box) and zl.is_inside(drone, [zl.Halfspace([0, 0, 1], 11.1)])
    assert not zl.is_inside(drone, [zl.Halfspace([0, 0, 1], 10.9)])
    assert drone.worst_error(drone.center()) == pytest.approx(math.sqrt(1.5))
    assert drone.nearest([0, 4, 10]) == pytest.approx([14.5, 4, 10]) and drone.support([0, 2, 0]) == pytest.approx(9)
    assert list(zl.distances(drone, zl.Polytope(zl.Box([15, 4, 20], [15, 4, 20])))) == pytest.approx([9, 121.5**0.5])
    assert drone.vertices().shape == (8, 3) and len(drone.halfspaces()) == 6


def test_the_papers_steps():
    measured = zl.Range(10, (-1, 2), bearing=zl.Bearing(0, (-0.1, 0.1)))
    ring = zl.ring(measured, [1, 0])
    assert list(ring.radius) == pytest.approx([8, 11]) and ring.contains([1, 9]) and not ring.contains([1, 7])
    assert list(zl.inflated_ring(measured, zl.Box.symmetric([3, 4])).radius) == pytest.approx([3, 16])
    trapezoid = zl.to_zonotope(zl.ring_sector(measured, [1, 0]))
    assert trapezoid.contains([11, 0]) and not trapezoid.contains([1, 10])
    assert list(zl.split(ring, 8)[1].angle) == pytest.approx([math.pi / 4, math.pi / 2])
    assert zl.merged_sector(ring, SQUARE + [0, 9], 360).angle.contains(math.pi / 2)
    assert zl.merged_sector(ring, SQUARE, 360) is None


def test_drawing():
    axes = Figure().add_subplot()
    solid = zl.Polytope(zl.Box([0, 10, 20], [1, 12, 23]))
    shapes = [(TRIANGLE, (0, 1), [4, 2]), (solid, (2, 1), [23, 12]), (SMALL, (1, 0), [0.25, 0.5])]
    shapes += [(zl.Posterior.beacon([7, 8], 1), (0, 1), [8, 9]), (zl.Fence([[0, 0], [30, 0], [0, 5]]), (0, 1), [30, 5])]
    for shape, (x_axis, y_axis), farthest in shapes:
        assert draw(axes, shape, x_axis, y_axis, color="red").get_xy().max(axis=0) == pytest.approx(farthest)
    assert draw(axes, UPPER_HALF) is None and draw(axes, Set.empty(2)) is None
    assert len(axes.patches) == len(shapes) and axes.get_xlim()[1] >= 30
