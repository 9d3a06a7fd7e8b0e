# cmake -DSOURCE=checkout -DCOMPILER=c++ -DWORK=folder -DHAS_CERES=0|1 -P other_eigen.cmake
# The Eigen that the user chose must stay chosen, and must not meet a Ceres that was built on another.
if(NOT HAS_CERES)
  message("skipped: Ceres is missing")
  return()
endif()

# A package that accepts only its own major version, as Eigen's does. No Ceres was built on this one.
set(eigen "${WORK}/eigen")
file(REMOVE_RECURSE "${WORK}")
file(WRITE "${eigen}/Eigen3Config.cmake" [[
  if(NOT TARGET Eigen3::Eigen)
    add_library(Eigen3::Eigen INTERFACE IMPORTED)
    set_target_properties(Eigen3::Eigen PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_LIST_DIR}")
  endif()]])
file(WRITE "${eigen}/Eigen3ConfigVersion.cmake" [[
  set(PACKAGE_VERSION 5.99.0)
  string(COMPARE EQUAL "${PACKAGE_FIND_VERSION_MAJOR}" 5 PACKAGE_VERSION_COMPATIBLE)]])

set(options "-DCMAKE_CXX_COMPILER=${COMPILER}" "-DEigen3_DIR=${eigen}" -DBUILD_TESTING=OFF -DZONOLOC_WITH_GLPK=OFF)
foreach(turn IN ITEMS first second)
  execute_process(COMMAND "${CMAKE_COMMAND}" -S "${SOURCE}" -B "${WORK}/build" ${options}
    RESULT_VARIABLE result OUTPUT_VARIABLE output ERROR_VARIABLE output)
  set(options "")
  if(NOT result EQUAL 0 OR NOT output MATCHES "Ceres was built on Eigen [0-9.]+, and this build has Eigen 5.99.0")
    message(FATAL_ERROR "The ${turn} configuration must say why it goes without Ceres:\n${output}")
  endif()
  file(READ "${WORK}/build/compile_commands.json" commands)
  string(FIND "${commands}" "${eigen}" position)
  if(position EQUAL -1 OR commands MATCHES "/eigen3|GLOG_")
    message(FATAL_ERROR "The ${turn} configuration must compile with the chosen Eigen alone, and without Ceres")
  endif()
endforeach()
