# Built by tools/fuzz, with clang. Only the layer of the readers is instrumented.
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
target_compile_definitions(qdos_io PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(qdos_io PUBLIC -g1 -fsanitize=fuzzer-no-link ${sanitizers})

add_executable(readers readers.cpp)
target_link_options(readers PRIVATE -fsanitize=fuzzer ${sanitizers})
target_link_libraries(readers PRIVATE qdos::io yaml-cpp::yaml-cpp fmt::fmt)
