zonoloc_add_suite(filter linear_models.cpp paper_method.cpp tight.cpp outliers.cpp broken_bounds.cpp team.cpp)

# It replaces the allocator, so it is a program of its own.
zonoloc_add_suite(allocations allocations.cpp)
