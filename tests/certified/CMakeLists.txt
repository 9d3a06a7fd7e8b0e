find_path(GMP_INCLUDE_DIR gmpxx.h)
find_library(GMP_LIBRARY gmp)
find_library(MPFR_LIBRARY mpfr)
if(NOT GMP_INCLUDE_DIR OR NOT GMP_LIBRARY OR NOT MPFR_LIBRARY)
  message(FATAL_ERROR "The tests need GMP with gmpxx.h, and MPFR (libgmp-dev, libmpfr-dev). "
    "Configure with -DBUILD_TESTING=OFF to go without.")
endif()

# The guarantees must not depend on the compiler's choices, so these tests can run under four sets of flags.
function(add_certified_suite name)
  zonoloc_add_suite(${name} hull.cpp geometry.cpp convex_fence.cpp filters.cpp
    steps/numbers.cpp steps/programs.cpp steps/polygons.cpp steps/polytopes.cpp steps/differences.cpp
    steps/odometry.cpp steps/window.cpp)
  target_include_directories(test_${name} SYSTEM PRIVATE "${GMP_INCLUDE_DIR}")
  target_link_libraries(test_${name} PRIVATE "${MPFR_LIBRARY}" "${GMP_LIBRARY}")
  target_compile_options(test_${name} PRIVATE ${ARGN})
endfunction()

add_certified_suite(certified)
if(NOT CMAKE_CROSSCOMPILING)  # There it is the only suite with estimators.
  zonoloc_use_precompiled(test_certified)
endif()
option(ZONOLOC_TEST_FLAGS "Repeat the certified suite with full optimization, with none, and with FMA for this processor" OFF)
if(ZONOLOC_TEST_FLAGS)
  add_certified_suite(certified_optimized -O3)
  add_certified_suite(certified_plain -O0 -ffp-contract=off)
  # The same run has Eigen configured in other ways.
  target_compile_definitions(test_certified_plain PRIVATE
    EIGEN_DEFAULT_TO_ROW_MAJOR EIGEN_DEFAULT_DENSE_INDEX_TYPE=int EIGEN_INITIALIZE_MATRICES_BY_NAN)
  # GCC 12 warns about its own AVX-512 header, which leaves values undefined on purpose.
  add_certified_suite(certified_fused -O2 -march=native -ffp-contract=fast
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
endif()

# For .ci/allowances.
option(ZONOLOC_TEST_ALLOWANCES "Build the certified suite once more, with allowances that can be switched off" OFF)
if(ZONOLOC_TEST_ALLOWANCES)
  add_certified_suite(certified_switched -include "${PROJECT_SOURCE_DIR}/tests/support/switched_allowances.hpp")
endif()
