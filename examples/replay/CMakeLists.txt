# The report's page becomes part of the program, so that it runs from anywhere.
foreach(part IN ITEMS html js)
  file(READ report.${part} report_${part})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.${part})
endforeach()
configure_file(report_page.hpp.in generated/report_page.hpp @ONLY)

# monitor filters a run in the same way.
add_library(run_filter STATIC filter.cpp set_view.cpp)
target_link_libraries(run_filter PUBLIC run_folder)

# Without Ceres, replay does all but fit paths.
find_package(Ceres 2.0 QUIET)
add_library(path_fit STATIC paths/first_headings.cpp paths/first_positions.cpp paths/own_motion.cpp paths/path_fit.cpp
  paths/residuals.cpp)
target_link_libraries(path_fit PUBLIC run_folder)
if(Ceres_FOUND)
  target_sources(path_fit PRIVATE paths/path_problem.cpp)
  target_link_libraries(path_fit PRIVATE Ceres::ceres)
  target_compile_definitions(path_fit INTERFACE REPLAY_FITS_PATHS)
else()
  message(STATUS "zonoloc: replay will need a truth to fit bounds, because Ceres is missing")
  target_sources(path_fit PRIVATE paths/without_ceres.cpp)
endif()

add_executable(replay main.cpp anchors.cpp calibration.cpp check_bounds.cpp evidence.cpp motion_fit.cpp
  odometry_errors.cpp range_errors.cpp range_fit.cpp range_shapes.cpp recording.cpp report.cpp summary.cpp
  track_check.cpp trial.cpp truth_noise.cpp mix_ups/angles.cpp mix_ups/mix_ups.cpp mix_ups/odometry_shape.cpp
  mix_ups/truth_frame.cpp)
target_include_directories(replay PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
target_link_libraries(replay PRIVATE run_filter path_fit)
set_target_properties(run_filter path_fit replay PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
install(PROGRAMS $<TARGET_FILE:replay> TYPE BIN RENAME zonoloc-replay${CMAKE_EXECUTABLE_SUFFIX} OPTIONAL)
