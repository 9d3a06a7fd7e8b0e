# pip runs this, through scikit-build-core.
cmake_minimum_required(VERSION 3.18)
project(zonoloc_python CXX)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
list(TRANSFORM CMAKE_PREFIX_PATH APPEND /cmeel.prefix OUTPUT_VARIABLE eigen_from_pypi)
find_package(Eigen3 REQUIRED NO_MODULE HINTS ${eigen_from_pypi})
list(TRANSFORM CMAKE_PREFIX_PATH APPEND /nlohmann_json/include OUTPUT_VARIABLE json_from_pypi)
find_path(JSON_INCLUDE_DIR nlohmann/json.hpp HINTS ${json_from_pypi} REQUIRED)  # That package has only the headers.
add_library(nlohmann_json::nlohmann_json INTERFACE IMPORTED)
target_include_directories(nlohmann_json::nlohmann_json INTERFACE "${JSON_INCLUDE_DIR}")

set(library "${PROJECT_SOURCE_DIR}/library")  # In a source archive.
if(NOT EXISTS "${library}")
  set(library "${PROJECT_SOURCE_DIR}/../..")
endif()
set(ZONOLOC_WITH_GLPK OFF CACHE BOOL "" FORCE)
add_subdirectory("${library}" library EXCLUDE_FROM_ALL)

# The reader of run folders, for its sources and what it links. It expects this target from the examples.
set(tools "${library}/examples/tools")
add_library(example_support INTERFACE)
target_include_directories(example_support INTERFACE "${tools}")
add_subdirectory("${tools}/run_folder" run_folder EXCLUDE_FROM_ALL)
if(NOT TARGET run_folder)
  message(FATAL_ERROR "With this standard library, the package needs fast_float.")
endif()
find_package(Iconv REQUIRED)  # The reader has found it too, but only for its own folder.
get_target_property(reader_sources run_folder SOURCES)
get_target_property(reader_libraries run_folder LINK_LIBRARIES)
list(TRANSFORM reader_sources PREPEND "${tools}/run_folder/")

# Two units, since the files of each instantiate the same templates. Only the filters are worth the time of -O3. Of a
# template that both have, the linker keeps the first copy, so the filters must come first.
add_library(filters OBJECT bindings/agents.cpp bindings/teams.cpp bindings/localizers.cpp
  "${tools}/filtering/any_localizer.cpp")
add_library(others OBJECT bindings/module.cpp bindings/boxes.cpp bindings/polytopes.cpp bindings/zonotopes.cpp
  bindings/models.cpp bindings/measurements.cpp bindings/posteriors.cpp bindings/rings.cpp bindings/answers.cpp
  bindings/declarations.cpp bindings/replay.cpp ${reader_sources} "${tools}/filtering/bounds.cpp"
  "${tools}/filtering/filter.cpp" "${tools}/filtering/set_view.cpp")
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS $<TARGET_OBJECTS:filters> $<TARGET_OBJECTS:others>)
target_link_libraries(_core PRIVATE ${reader_libraries})
foreach(unit IN ITEMS filters others)
  target_link_libraries(${unit} PRIVATE zonoloc::zonoloc ${reader_libraries} $<TARGET_PROPERTY:_core,LINK_LIBRARIES>)
  target_compile_definitions(${unit} PRIVATE EIGEN_MPL2_ONLY $<TARGET_PROPERTY:_core,COMPILE_DEFINITIONS>)
endforeach()
target_compile_options(others PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O1>)
set_target_properties(filters others PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden)

nanobind_add_stub(stub MODULE _core OUTPUT _core.pyi MARKER_FILE py.typed PYTHON_PATH $<TARGET_FILE_DIR:_core>
  PATTERN_FILE "${PROJECT_SOURCE_DIR}/bindings/stub_patterns.txt" DEPENDS _core)
install(TARGETS _core LIBRARY DESTINATION zonoloc)
install(FILES "${PROJECT_BINARY_DIR}/_core.pyi" "${PROJECT_BINARY_DIR}/py.typed" "${library}/LICENSE" DESTINATION zonoloc)
