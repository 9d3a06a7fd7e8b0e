find_package(CLI11 REQUIRED)

add_library(example_support INTERFACE)
target_include_directories(example_support INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}/tools")
target_link_libraries(example_support INTERFACE zonoloc::zonoloc CLI11::CLI11)

add_executable(quickstart quickstart.cpp)
target_link_libraries(quickstart PRIVATE zonoloc::zonoloc)
add_executable(cart cart.cpp)
target_link_libraries(cart PRIVATE zonoloc::zonoloc)
add_subdirectory(uav_chain)
add_subdirectory(tools)
