# Uses the library from a project outside the checkout, in both supported ways.
foreach(way IN ITEMS install fetch)
  add_test(NAME package_${way} COMMAND "${CMAKE_COMMAND}" -DWAY=${way} "-DSOURCE=${PROJECT_SOURCE_DIR}"
    "-DCOMPILER=${CMAKE_CXX_COMPILER}" -DWITH_GLPK=${ZONOLOC_WITH_GLPK}
    -P "${CMAKE_CURRENT_SOURCE_DIR}/use_package.cmake")
  set_tests_properties(package_${way} PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "skipped: ")
endforeach()

add_test(NAME package_standard COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}"
  "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/standard"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/standard.cmake")

# Each block of C++ in the docs is a whole program. The README's must be the quickstart example.
file(GLOB pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/*.md")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
add_test(NAME readme COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}" -P "${CMAKE_CURRENT_SOURCE_DIR}/readme.cmake")
foreach(page IN LISTS pages)
  get_filename_component(topic "${page}" NAME_WE)
  file(READ "${page}" text)
  set(number 0)
  while(text MATCHES "```cpp\n([^`]*)```(.*)")
    set(code "${CMAKE_MATCH_1}")
    set(text "${CMAKE_MATCH_2}")
    math(EXPR number "${number} + 1")
    set(name docs_${topic}_${number})
    file(GENERATE OUTPUT ${name}.cpp CONTENT "${code}")
    add_executable(${name} "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
    target_link_libraries(${name} PRIVATE zonoloc::zonoloc)
    target_compile_options(${name} PRIVATE ${zonoloc_unoptimized})
    add_test(NAME ${name} COMMAND ${name})
  endwhile()
endforeach()
