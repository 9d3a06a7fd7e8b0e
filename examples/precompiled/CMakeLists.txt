# The estimators and the parsed headers, compiled once for this project's own programs. Nothing here is installed.
find_package(Threads REQUIRED)  # Its flag must be the same in all that share a precompiled header.

add_library(precompiled STATIC EXCLUDE_FROM_ALL estimators.cpp)
target_link_libraries(precompiled PUBLIC zonoloc::zonoloc Threads::Threads)
target_precompile_headers(precompiled PRIVATE estimators.hpp)

# zonoloc_use_precompiled(TARGET) is for a target that sets no flags or macros that the headers depend on.
# Without the call, a target compiles its own estimators as a user's does.
function(zonoloc_use_precompiled target)
  target_link_libraries(${target} PRIVATE precompiled)
  if(CMAKE_DISABLE_PRECOMPILE_HEADERS)
    target_compile_options(${target} PRIVATE "SHELL:-include \"${PROJECT_SOURCE_DIR}/examples/precompiled/estimators.hpp\"")
  else()
    target_precompile_headers(${target} REUSE_FROM precompiled)
  endif()
endfunction()

# The same for a program with few estimators, which alone compiles sooner without the others.
function(zonoloc_use_precompiled_beside_tests target)
  if(zonoloc_is_top_level AND BUILD_TESTING)
    zonoloc_use_precompiled(${target})
  endif()
endfunction()
