# A project that can do without zonoloc, configured with one of zonoloc's dependencies missing.
cmake_minimum_required(VERSION 3.16)
project(optional CXX)

set(CMAKE_DISABLE_FIND_PACKAGE_Eigen3 ON)
find_package(zonoloc QUIET)
if(zonoloc_FOUND OR TARGET zonoloc::zonoloc OR NOT zonoloc_NOT_FOUND_MESSAGE MATCHES "Eigen3")
  message(FATAL_ERROR "zonoloc must report that Eigen is missing")
endif()
set(CMAKE_DISABLE_FIND_PACKAGE_Eigen3 OFF)

if(zonoloc_WITH_GLPK)
  unset(GLPK_INCLUDE_DIR CACHE)
  unset(GLPK_LIBRARY CACHE)
  # Headers and libraries are looked for in an empty folder.
  set(CMAKE_FIND_ROOT_PATH "${PROJECT_BINARY_DIR}/nothing")
  set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
  set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
  find_package(zonoloc QUIET)
  if(zonoloc_FOUND OR TARGET zonoloc::zonoloc OR NOT zonoloc_NOT_FOUND_MESSAGE MATCHES "GLPK")
    message(FATAL_ERROR "zonoloc must report that GLPK is missing")
  endif()
  unset(CMAKE_FIND_ROOT_PATH)
endif()

find_package(zonoloc QUIET)
if(NOT zonoloc_FOUND OR NOT TARGET zonoloc::zonoloc OR CMAKE_MODULE_PATH)
  message(FATAL_ERROR "zonoloc must be found once its dependencies are, and leave the module path as it was")
endif()
