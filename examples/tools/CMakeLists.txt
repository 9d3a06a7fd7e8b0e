# The programs that work on logs. replay, live, swarm and monitor each have a folder. The others hold their parts:
#
#   run_folder   reads and writes the files
#   filtering    gives their rows to a Localizer, and sums up the result
#   calibration  checks declared bounds and fits new ones
#   paths        fits paths to a log that has no truth
#   mix_ups      finds wrong units and frames
#   report       writes the page
find_package(nlohmann_json 3.9 QUIET)
if(NOT nlohmann_json_FOUND)
  message(STATUS "zonoloc: the tools are not built, because nlohmann-json is missing")
  return()
endif()
add_subdirectory(run_folder)
if(NOT TARGET run_folder)
  return()
endif()

add_library(run_filter STATIC filtering/any_localizer.cpp filtering/bounds.cpp filtering/filter.cpp filtering/set_view.cpp)
target_link_libraries(run_filter PUBLIC run_folder)
zonoloc_use_precompiled(run_filter)

add_executable(live live/main.cpp live/session.cpp live/standard_input.cpp)
target_link_libraries(live PRIVATE run_filter)
set_target_properties(live PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
install(PROGRAMS $<TARGET_FILE:live> TYPE BIN RENAME zonoloc-live${CMAKE_EXECUTABLE_SUFFIX} OPTIONAL)

add_executable(monitor monitor/main.cpp)
target_link_libraries(monitor PRIVATE run_filter)

# Without Ceres, replay does all but fit paths. Ceres looks for the Eigen that it was built on, and leaves that one in
# the cache. It is compiled code, so with any other Eigen a program would hold two definitions of each template.
set(chosen_eigen_dir "${Eigen3_DIR}")
set(chosen_eigen_version "${Eigen3_VERSION}")
find_package(Ceres 2.0 QUIET)
set(Eigen3_DIR "${chosen_eigen_dir}" CACHE PATH "The folder of Eigen3Config.cmake" FORCE)
set(why_no_ceres "Ceres is missing")
if(CERES_EIGEN_VERSION AND NOT CERES_EIGEN_VERSION VERSION_EQUAL chosen_eigen_version)
  if(NOT chosen_eigen_version)
    set(chosen_eigen_version "of an unknown version, which Eigen3_VERSION can name")
  endif()
  set(why_no_ceres "Ceres was built on Eigen ${CERES_EIGEN_VERSION}, and this build has Eigen ${chosen_eigen_version}")
  set(Ceres_FOUND FALSE)
endif()
add_library(path_fit STATIC paths/first_headings.cpp paths/first_positions.cpp paths/own_motion.cpp paths/path_fit.cpp
  paths/residuals.cpp)
target_link_libraries(path_fit PUBLIC run_folder)
if(Ceres_FOUND)
  target_sources(path_fit PRIVATE paths/path_problem.cpp)
  target_link_libraries(path_fit PRIVATE Ceres::ceres)
  target_compile_definitions(path_fit INTERFACE REPLAY_FITS_PATHS)
else()
  message(STATUS "zonoloc: replay will need a truth to fit bounds, because ${why_no_ceres}")
  target_sources(path_fit PRIVATE paths/without_ceres.cpp)
endif()

# The report's page becomes part of the program, so that it runs from anywhere.
foreach(part IN ITEMS html js)
  file(READ report/report.${part} report_${part})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/report.${part})
endforeach()
configure_file(report/report_page.hpp.in generated/report_page.hpp @ONLY)

add_executable(replay replay/main.cpp
  calibration/anchors.cpp calibration/calibration.cpp calibration/check_bounds.cpp calibration/evidence.cpp
  calibration/motion_fit.cpp calibration/odometry_errors.cpp calibration/range_errors.cpp calibration/range_fit.cpp
  calibration/range_shapes.cpp calibration/recording.cpp calibration/trial.cpp calibration/truth_noise.cpp
  filtering/summary.cpp filtering/track_check.cpp report/report.cpp
  mix_ups/angles.cpp mix_ups/mix_ups.cpp mix_ups/odometry_shape.cpp mix_ups/truth_frame.cpp)
target_include_directories(replay PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
target_link_libraries(replay PRIVATE run_filter path_fit)
set_target_properties(run_filter path_fit replay PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
install(PROGRAMS $<TARGET_FILE:replay> TYPE BIN RENAME zonoloc-replay${CMAKE_EXECUTABLE_SUFFIX} OPTIONAL)

find_path(CPPZMQ_INCLUDE_DIR zmq.hpp)
find_library(ZMQ_LIBRARY zmq)
if(CPPZMQ_INCLUDE_DIR AND ZMQ_LIBRARY)
  add_subdirectory(swarm)
else()
  message(STATUS "zonoloc: swarm is not built, because cppzmq or ZeroMQ is missing")
endif()
