zonoloc_add_suite(filter paper_method.cpp tight.cpp outliers.cpp broken_bounds.cpp team.cpp lifetime.cpp installations.cpp
  linear/models.cpp linear/widths.cpp linear/acceleration.cpp odometry/extremes.cpp odometry/behaviour.cpp
  odometry/samples.cpp clocks.cpp sources.cpp antennas.cpp ordinary_use.cpp frames.cpp allocations.cpp)
find_package(Threads REQUIRED)
target_link_libraries(test_filter PRIVATE Threads::Threads)
zonoloc_use_precompiled(test_filter)
zonoloc_add_test(widths filter "[widths]")
zonoloc_add_test(allocations filter "[allocations]")
