find_package(CLI11 REQUIRED)

add_library(example_support INTERFACE)
target_include_directories(example_support INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}/tools")
target_link_libraries(example_support INTERFACE zonoloc::zonoloc CLI11::CLI11)

foreach(example IN ITEMS quickstart ideas cart)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE zonoloc::zonoloc)
endforeach()
add_subdirectory(uav_chain)
add_subdirectory(tools)
