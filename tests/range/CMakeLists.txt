zonoloc_add_suite(range enclosures.cpp ring_contractor.cpp)
zonoloc_use_precompiled(test_range)
