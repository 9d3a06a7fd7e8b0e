find_package(Iconv REQUIRED)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#include <charconv>
  int main(int, char** text) { double x = 0; return std::from_chars(*text, *text + 1, x).ptr == *text; }"
  ZONOLOC_HAS_FROM_CHARS)
add_library(number_parser INTERFACE)
if(NOT ZONOLOC_HAS_FROM_CHARS)
  find_package(FastFloat QUIET)
  if(NOT FastFloat_FOUND)
    message(STATUS "zonoloc: the tools are not built, because this standard library needs fast_float")
    return()
  endif()
  target_link_libraries(number_parser INTERFACE FastFloat::fast_float)
  target_compile_definitions(number_parser INTERFACE RUN_FOLDER_USES_FAST_FLOAT)
endif()

add_library(run_folder STATIC
  cell_reader.cpp doubtful_data.cpp log_file.cpp log_reader.cpp odometry.cpp output_file.cpp run.cpp state.cpp
  state_files.cpp step_order.cpp table.cpp team.cpp team_writer.cpp text_file.cpp units.cpp)
target_link_libraries(run_folder PUBLIC example_support nlohmann_json::nlohmann_json Iconv::Iconv PRIVATE number_parser)
set_target_properties(run_folder PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
