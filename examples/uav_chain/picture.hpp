#pragma once

#include <array>
#include <string>

#include "uav_chain/simulation.hpp"
#include "zonoloc/io/svg.hpp"

/// The trajectories of one flight, with the paper's boxes and the tight sets at every third step.
inline zonoloc::Svg draw_flight(const Flight& flight, Topology topology) {
  const std::array<std::string, kUavs> colors{"#1b8a5a", "#1769aa", "#d95f02", "#8e44ad"};
  Squadron<zonoloc::Sector> paper(flight);
  Squadron<zonoloc::Tight> tight(flight);
  zonoloc::Svg svg;
  std::array<std::vector<zonoloc::Point<2>>, kUavs> paths;
  for (const Moment& moment : flight.moments) {
    paper.step(moment, topology);
    tight.step(moment, topology);
    for (std::size_t i = 0; i < kUavs; ++i) {
      paths[i].emplace_back(moment.truth[i].head<2>());
      if (paths[i].size() % 3 != 0) continue;
      svg.polygon(paper.team.posterior(i).position, {"#444"});
      svg.polygon(tight.team.posterior(i).position, {colors[i], colors[i] + "66"});
      svg.polygon(zonoloc::Polygon(zonoloc::Box<double, 2>::around(paths[i].back(), {0.04, 0.04})), {"black", "black"});
    }
  }
  for (const zonoloc::Link& link : flight.moments.back().links(topology)) {
    svg.line({paths[link.agent].back(), paths[link.other].back()}, {"#bbb"});
  }
  for (std::size_t i = 0; i < kUavs; ++i) {
    svg.line(paths[i], {colors[i]});
    svg.label(paths[i].front() - zonoloc::Point<2>(3.6, 0.3), i == 0 ? "Anchor" : "UAV " + std::to_string(i + 1),
              colors[i]);
  }
  return svg;
}

/// The chain beside the full mesh.
inline std::string picture(const Flight& flight) {
  return R"svg(<svg xmlns="http://www.w3.org/2000/svg" width="1100" height="500" viewBox="0 0 1100 500" font-family="sans-serif">
<rect width="1100" height="500" fill="white"/>
<text x="275" y="24" text-anchor="middle" font-size="16">Chain: 3 ranges</text>
<text x="825" y="24" text-anchor="middle" font-size="16">Mesh: 6 ranges</text>
<text x="550" y="488" text-anchor="middle" font-size="14">Dots: true positions. Boxes: the paper's method. Coloured polygons: the tight method. Grey lines: who ranges whom.</text>
<g transform="translate(0 30)">)svg" +
         draw_flight(flight, Topology::chain).str(550, 440) + R"svg(</g><g transform="translate(550 30)">)svg" +
         draw_flight(flight, Topology::mesh).str(550, 440) + "</g></svg>\n";
}
