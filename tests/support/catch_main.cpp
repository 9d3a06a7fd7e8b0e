// For a Catch2 2 that comes without a usable library of its main function.
#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>
