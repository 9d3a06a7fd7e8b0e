zonoloc_add_suite(range enclosures.cpp ring_contractor.cpp)
