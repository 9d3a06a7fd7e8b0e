# Uses the library from a project outside the checkout, in each supported way.
foreach(way IN ITEMS install fetch vendored)
  add_test(NAME package_${way} COMMAND "${CMAKE_COMMAND}" -DWAY=${way} "-DSOURCE=${PROJECT_SOURCE_DIR}"
    "-DCOMPILER=${CMAKE_CXX_COMPILER}" -DWITH_GLPK=${ZONOLOC_WITH_GLPK}
    "-DEIGEN=$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>"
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
add_test(NAME paper_page COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/paper_page.cmake")

# Most of a program's compile time goes to the same templates, so all share one unit, each in a namespace. The target
# that builds one alone is there on request.
find_package(nlohmann_json 3.9 QUIET)
set(includes "#include <string_view>\n")
set(programs "")
set(calls "")
foreach(page IN LISTS pages)
  get_filename_component(topic "${page}" NAME_WE)
  file(READ "${page}" text)
  # A page's programs run beside its first block of JSON, as their team.json.
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/pages/${topic}")
  string(REGEX MATCH "```json\n([^`]*)```" team "${text}")
  file(WRITE "${folder}/team.json" "${CMAKE_MATCH_1}")
  set(number 0)
  while(text MATCHES "```cpp\n([^`]*)```(.*)")
    set(code "${CMAKE_MATCH_1}")
    set(text "${CMAKE_MATCH_2}")
    math(EXPR number "${number} + 1")
    set(name docs_${topic}_${number})
    if(code MATCHES "team_file.hpp" AND NOT nlohmann_json_FOUND)
      continue()
    endif()
    file(GENERATE OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp" CONTENT "${code}")
    add_executable(${name} "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
    target_link_libraries(${name} PRIVATE zonoloc::zonoloc $<TARGET_NAME_IF_EXISTS:nlohmann_json::nlohmann_json>)
    target_compile_options(${name} PRIVATE ${zonoloc_unoptimized})
    if(code MATCHES "^(.*#include [^\n]*\n)(.*\n)int main\\(\\) {(\n(( [^\n]*)?\n)*)}\n$")
      string(MAKE_C_IDENTIFIER ${name} space)
      string(APPEND includes "${CMAKE_MATCH_1}")
      string(APPEND programs "namespace ${space} {${CMAKE_MATCH_2}int run() {${CMAKE_MATCH_3}  return 0;\n}\n}\n")
      string(APPEND calls "  if (name == \"${name}\") return ${space}::run();\n")
      set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL ON)
      add_test(NAME ${name} COMMAND all_docs ${name} WORKING_DIRECTORY "${folder}")
    else()
      add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY "${folder}")
    endif()
  endwhile()
endforeach()
file(GENERATE OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/all_docs.cpp"
  CONTENT "${includes}${programs}int main(int count, char** words) {
  const std::string_view name = words[count - 1];\n${calls}  return 2;\n}\n")
add_executable(all_docs "${CMAKE_CURRENT_BINARY_DIR}/all_docs.cpp")
zonoloc_use_precompiled(all_docs)
target_link_libraries(all_docs PRIVATE $<TARGET_NAME_IF_EXISTS:nlohmann_json::nlohmann_json>)
