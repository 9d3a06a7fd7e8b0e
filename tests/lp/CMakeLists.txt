zonoloc_add_suite(lp solvers.cpp glpk.cpp)
