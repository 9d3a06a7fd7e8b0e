# The report's page becomes part of the program, so that it runs from anywhere.
foreach(part IN ITEMS html js)
  file(READ report.${part} report_${part})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.${part})
endforeach()
configure_file(report_page.hpp.in generated/report_page.hpp @ONLY)

# monitor filters a run in the same way.
add_library(run_filter STATIC filter.cpp set_view.cpp)
target_link_libraries(run_filter PUBLIC run_folder)

add_executable(replay main.cpp anchors.cpp calibration.cpp check_bounds.cpp evidence.cpp fit.cpp odometry_errors.cpp
  range_errors.cpp report.cpp summary.cpp track_check.cpp truth_noise.cpp)
target_include_directories(replay PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
target_link_libraries(replay PRIVATE run_filter)
set_target_properties(run_filter replay PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
install(PROGRAMS $<TARGET_FILE:replay> TYPE BIN RENAME zonoloc-replay${CMAKE_EXECUTABLE_SUFFIX} OPTIONAL)
