qdos_layer(cli)
qdos_optimize_lightly(qdos_cli)
target_link_libraries(qdos_cli PUBLIC qdos::io PRIVATE Boost::program_options fmt::fmt)

add_executable(qdos main.cpp)
qdos_compile_options(qdos)
target_link_libraries(qdos PRIVATE qdos::cli)
