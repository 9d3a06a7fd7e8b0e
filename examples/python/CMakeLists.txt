# pip runs this, through scikit-build-core.
cmake_minimum_required(VERSION 3.18)
project(zonoloc_python CXX)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
list(TRANSFORM CMAKE_PREFIX_PATH APPEND /cmeel.prefix OUTPUT_VARIABLE eigen_from_pypi)
find_package(Eigen3 REQUIRED NO_MODULE HINTS ${eigen_from_pypi})

set(library "${PROJECT_SOURCE_DIR}/library")  # In a source archive.
if(NOT EXISTS "${library}")
  set(library "${PROJECT_SOURCE_DIR}/../..")
endif()
set(ZONOLOC_WITH_GLPK OFF CACHE BOOL "" FORCE)
add_subdirectory("${library}" library EXCLUDE_FROM_ALL)

# Two units, since the files of each instantiate the same templates. Only the filters are worth the time of -O3.
set(filters bindings/agents.cpp bindings/teams.cpp)
set(others bindings/module.cpp bindings/boxes.cpp bindings/polytopes.cpp bindings/zonotopes.cpp bindings/models.cpp
  bindings/measurements.cpp bindings/posteriors.cpp bindings/rings.cpp)
add_library(others OBJECT ${others})
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${filters} $<TARGET_OBJECTS:others>)
target_link_libraries(_core PRIVATE zonoloc::zonoloc)
target_compile_definitions(_core PRIVATE EIGEN_MPL2_ONLY)
target_link_libraries(others PRIVATE $<TARGET_PROPERTY:_core,LINK_LIBRARIES>)
target_compile_definitions(others PRIVATE $<TARGET_PROPERTY:_core,COMPILE_DEFINITIONS>)
target_compile_options(others PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O1>)
set_target_properties(_core others PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden)

nanobind_add_stub(stub MODULE _core OUTPUT _core.pyi MARKER_FILE py.typed PYTHON_PATH $<TARGET_FILE_DIR:_core> DEPENDS _core)
install(TARGETS _core LIBRARY DESTINATION zonoloc)
install(FILES "${PROJECT_BINARY_DIR}/_core.pyi" "${PROJECT_BINARY_DIR}/py.typed" "${library}/LICENSE" DESTINATION zonoloc)
