cmake_minimum_required(VERSION 3.16)
project(consumer CXX)
include(CTest)  # Turns BUILD_TESTING on, which must not bring in zonoloc's tests.

if(ZONOLOC_URL)
  include(FetchContent)
  FetchContent_Declare(zonoloc GIT_REPOSITORY "${ZONOLOC_URL}" GIT_TAG ${ZONOLOC_COMMIT})
  FetchContent_MakeAvailable(zonoloc)
elseif(VENDORED_EIGEN)
  # As Eigen's own CMakeLists.txt makes it, but in no export set.
  add_library(eigen INTERFACE)
  add_library(Eigen3::Eigen ALIAS eigen)
  target_include_directories(eigen SYSTEM INTERFACE "${VENDORED_EIGEN}")
  add_subdirectory("${ZONOLOC_SOURCE}" zonoloc)
else()
  find_package(zonoloc 0.1 REQUIRED)  # As projects ask that were written against the first releases.
  add_compile_definitions(INSTALLED_VERSION="${zonoloc_VERSION}")
endif()

add_executable(consumer main.cpp width.cpp)
target_link_libraries(consumer PRIVATE zonoloc::zonoloc)
