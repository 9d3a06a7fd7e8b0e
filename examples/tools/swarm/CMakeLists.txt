find_package(Threads REQUIRED)

add_executable(swarm main.cpp keys.cpp launcher.cpp radio.cpp robot.cpp)
target_include_directories(swarm SYSTEM PRIVATE "${CPPZMQ_INCLUDE_DIR}")
target_link_libraries(swarm PRIVATE run_filter "${ZMQ_LIBRARY}" Threads::Threads)
zonoloc_use_precompiled(swarm)
set_target_properties(swarm PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
install(PROGRAMS $<TARGET_FILE:swarm> TYPE BIN RENAME zonoloc-swarm${CMAKE_EXECUTABLE_SUFFIX} OPTIONAL)
