# cmake -DSOURCE=checkout -DCOMPILER=c++ -DWORK=folder -P standard.cmake
# The language standard that the user names must reach the compiler.
file(REMOVE_RECURSE "${WORK}")
execute_process(COMMAND "${CMAKE_COMMAND}" -S "${SOURCE}" -B "${WORK}" "-DCMAKE_CXX_COMPILER=${COMPILER}"
  -DCMAKE_CXX_STANDARD=20 -DZONOLOC_WITH_GLPK=OFF -DZONOLOC_BUILD_EXAMPLES=OFF -DZONOLOC_LINKS_CATCH_MAIN=OFF)
file(READ "${WORK}/compile_commands.json" commands)
if(NOT commands MATCHES "std[=:]c\\+\\+2[0a]" OR commands MATCHES "std[=:]c\\+\\+17")
  message(FATAL_ERROR "CMAKE_CXX_STANDARD=20 was overridden")
endif()
