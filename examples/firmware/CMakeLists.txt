# A project of its own, as yours would be. `cmake/quickstart firmware` builds it with cortex_m.cmake, and runs it.
cmake_minimum_required(VERSION 3.16)
project(tag CXX)

set(ZONOLOC_WITH_GLPK OFF CACHE BOOL "")
add_subdirectory(../.. zonoloc)

add_library(board OBJECT board.cpp)
target_compile_features(board PUBLIC cxx_std_17)
target_include_directories(board PUBLIC .)
target_compile_options(board PUBLIC -Wall -Wextra -Wshadow)
# A Cortex-M has no vector unit for doubles, so padding each point to 16 bytes would only waste memory.
target_compile_definitions(board PUBLIC EIGEN_MAX_ALIGN_BYTES=0)
target_link_options(board PUBLIC -nostartfiles --specs=nosys.specs "-T${CMAKE_CURRENT_SOURCE_DIR}/board.ld"
  -Wl,--gc-sections,--wrap=_malloc_r)

add_executable(tag tag.cpp)
target_link_libraries(tag PRIVATE board zonoloc::zonoloc)
target_compile_options(tag PRIVATE -flto)
target_link_options(tag PRIVATE -flto -flto-partition=one)
add_custom_target(run COMMAND tag USES_TERMINAL)
