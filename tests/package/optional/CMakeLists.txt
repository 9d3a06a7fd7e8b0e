# A project that can do without zonoloc, configured with one of zonoloc's dependencies missing.
cmake_minimum_required(VERSION 3.16)
project(optional CXX)

# Headers and libraries are looked for in an empty folder, which hides GLPK.
set(CMAKE_FIND_ROOT_PATH "${PROJECT_BINARY_DIR}/nothing")
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)

set(CMAKE_DISABLE_FIND_PACKAGE_Eigen3 ON)
find_package(zonoloc QUIET)
if(zonoloc_FOUND OR TARGET zonoloc::zonoloc OR NOT zonoloc_NOT_FOUND_MESSAGE MATCHES "Eigen3")
  message(FATAL_ERROR "zonoloc must report that Eigen is missing")
endif()
set(CMAKE_DISABLE_FIND_PACKAGE_Eigen3 OFF)

if(zonoloc_WITH_GLPK)
  find_package(zonoloc QUIET)
  if(zonoloc_FOUND OR TARGET zonoloc::zonoloc OR NOT zonoloc_NOT_FOUND_MESSAGE MATCHES "GLPK")
    message(FATAL_ERROR "zonoloc must report that GLPK is missing")
  endif()
endif()

unset(CMAKE_FIND_ROOT_PATH)
find_package(zonoloc QUIET)
if(NOT zonoloc_FOUND OR NOT TARGET zonoloc::zonoloc OR CMAKE_MODULE_PATH)
  message(FATAL_ERROR "zonoloc must be found once its dependencies are, and leave the module path as it was")
endif()
