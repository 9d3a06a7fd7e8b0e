# Every test that needs a tool belongs in this folder, since `cmake/quickstart test-tools` finds them by its label.
set_property(DIRECTORY PROPERTY LABELS examples)
if(NOT ZONOLOC_BUILD_EXAMPLES)
  return()
endif()
add_test(NAME quickstart COMMAND quickstart)
add_test(NAME ideas COMMAND ideas)
add_test(NAME cart COMMAND cart)
add_test(NAME paper COMMAND paper)
add_test(NAME uav_chain COMMAND uav_chain --runs 5)
foreach(program IN ITEMS uav_chain replay live swarm monitor)
  if(TARGET ${program})
    add_test(NAME version_${program} COMMAND sh -c [[text=$("$0" --version) && [ "$text" = "zonoloc $1" ] ]]
      $<TARGET_FILE:${program}> ${PROJECT_VERSION})
  endif()
endforeach()
if(NOT TARGET replay)
  return()
endif()

zonoloc_add_suite(examples installations.cpp odometry.cpp reader.cpp replay.cpp report.cpp recordings.cpp
  track.cpp advice.cpp calibration.cpp without_truth.cpp conventions.cpp mix_ups.cpp output.cpp stream.cpp live.cpp
  differences.cpp)
target_link_libraries(test_examples PRIVATE run_folder)
target_compile_definitions(test_examples PRIVATE
  PROGRAMS="$<TARGET_FILE_DIR:replay>" SAMPLE_RUN="${PROJECT_SOURCE_DIR}/examples/sample_run")
add_dependencies(test_examples replay live monitor uav_chain)
set_tests_properties(examples PROPERTIES COST 1000)  # The longest starts first, so that others run beside it.
zonoloc_add_test(mix_ups examples "[mix-ups]")
zonoloc_add_test(report_in_browser examples "[browser]")
zonoloc_add_test(recordings examples "[recordings]")
target_compile_definitions(test_examples PRIVATE $<TARGET_PROPERTY:path_fit,INTERFACE_COMPILE_DEFINITIONS>)
zonoloc_add_test(without_truth examples "[without-truth]")
zonoloc_add_test(next_recordings examples "[next-recordings]")

if(TARGET swarm)
  target_sources(test_examples PRIVATE swarm.cpp)
  add_dependencies(test_examples swarm)
  zonoloc_add_test(swarm examples "[swarm]")
  zonoloc_add_test(swarm_recordings examples "[swarm-recordings]")

  add_library(mock_resolver MODULE ../support/mock_resolver.cpp)
  target_link_libraries(mock_resolver PRIVATE ${CMAKE_DL_LIBS})
  target_compile_options(mock_resolver PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-fno-sanitize=all>)
  target_compile_definitions(test_examples PRIVATE MOCK_RESOLVER="$<TARGET_FILE:mock_resolver>")
  add_dependencies(test_examples mock_resolver)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    zonoloc_add_test(swarm_ipv6 examples "[swarm-ipv6]")
  endif()
endif()

# The reader is compiled again, so that the fuzzer sees its branches.
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
get_target_property(reader_sources run_folder SOURCES)
list(TRANSFORM reader_sources PREPEND "${PROJECT_SOURCE_DIR}/examples/tools/run_folder/")
zonoloc_add_fuzzer(reader fuzz_reader.cpp ${reader_sources})
target_link_libraries(fuzz_reader PRIVATE $<TARGET_PROPERTY:run_folder,LINK_LIBRARIES>)
set_target_properties(fuzz_reader PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_test(NAME package_tools COMMAND sh -c [[
  prefix=$(mktemp -d) && trap 'rm -rf "$prefix"' EXIT && "$0" --install "$1" --prefix "$prefix" >/dev/null &&
  "$prefix/bin/zonoloc-replay" --help && "$prefix/bin/zonoloc-live" --help &&
  { [ "$2" = 0 ] || "$prefix/bin/zonoloc-swarm" --help; }]]
  "${CMAKE_COMMAND}" "${PROJECT_BINARY_DIR}" $<TARGET_EXISTS:swarm>)

add_test(NAME package_other_eigen COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}"
  "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/other_eigen"
  "-DHAS_CERES=$<BOOL:$<TARGET_PROPERTY:path_fit,INTERFACE_COMPILE_DEFINITIONS>>"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/other_eigen.cmake")
set_tests_properties(package_other_eigen PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: ")
