zonoloc_add_suite(localizer answers.cpp clocks.cpp faults.cpp members.cpp odometry.cpp flights.cpp mistakes.cpp
  differences.cpp regions.cpp allocations.cpp)
zonoloc_use_precompiled(test_localizer)
zonoloc_add_test(localizer_allocations localizer "[allocations]")
