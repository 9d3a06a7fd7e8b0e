zonoloc_add_suite(range enclosures.cpp ranger.cpp)
