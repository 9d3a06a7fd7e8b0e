add_executable(uav_chain main.cpp)
target_link_libraries(uav_chain PRIVATE example_support)
