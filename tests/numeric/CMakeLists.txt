zonoloc_add_suite(numeric rounding.cpp self_test.cpp)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  return()
endif()

# It replaces functions of glibc, so it is a program of its own.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CROSSCOMPILING)
  zonoloc_add_suite(poor_library poor_library.cpp)
  target_compile_options(test_poor_library PRIVATE -fno-builtin)
endif()

# The flags go to the compiler alone. Given to the linker, some would flush subnormals in the whole program.
function(add_self_test_probe name)
  add_library(${name} OBJECT self_test_probe.cpp)
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}/include")
  target_compile_definitions(${name} PRIVATE PROBE=${name})
  target_compile_options(${name} PRIVATE -O2 -w ${ARGN})
  target_link_libraries(test_numeric PRIVATE ${name})
endfunction()
add_self_test_probe(self_test_with_associative_math -fassociative-math -fno-signed-zeros -fno-trapping-math)
add_self_test_probe(self_test_with_reciprocal_math -freciprocal-math)
add_self_test_probe(self_test_with_finite_math -ffinite-math-only)
target_compile_definitions(test_numeric PRIVATE ZONOLOC_HAS_PROBES)

add_test(NAME refuses_unsound_settings COMMAND "${CMAKE_COMMAND}" "-DCOMPILER=${CMAKE_CXX_COMPILER}"
  -DCOMPILER_ID=${CMAKE_CXX_COMPILER_ID} "-DINCLUDE=${PROJECT_SOURCE_DIR}/include"
  "-DEIGEN=$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>" -P "${CMAKE_CURRENT_SOURCE_DIR}/settings.cmake")
