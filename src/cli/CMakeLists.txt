qdos_layer(cli)
target_link_libraries(qdos_cli PUBLIC qdos::io PRIVATE Boost::program_options fmt::fmt)
