zonoloc_add_suite(sets constrained_zonotope.cpp operations.cpp queries.cpp reduction.cpp polytope.cpp
  toolbox.cpp error_bars.cpp nearest_point.cpp difference.cpp fence.cpp)
