zonoloc_add_suite(io message.cpp text.cpp)
zonoloc_use_precompiled(test_io)
zonoloc_add_fuzzer(message fuzz_message.cpp)
