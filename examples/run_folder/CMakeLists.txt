find_package(Iconv REQUIRED)

add_library(run_folder STATIC
  bounds.cpp cell_reader.cpp json_value.cpp log_file.cpp output_file.cpp run.cpp table.cpp team_file.cpp text_file.cpp)
target_link_libraries(run_folder PUBLIC example_support nlohmann_json::nlohmann_json Iconv::Iconv)
set_target_properties(run_folder PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
