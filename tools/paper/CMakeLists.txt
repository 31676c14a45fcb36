add_executable(flip-jumps flip_jumps.cpp)
qdos_compile_options(flip-jumps)
target_link_libraries(flip-jumps PRIVATE qdos::io)
