zonoloc_add_suite(io message.cpp text.cpp)
zonoloc_add_fuzzer(message fuzz_message.cpp)
