qdos_layer(thermo)
target_link_libraries(qdos_thermo PUBLIC qdos::levels PRIVATE fmt::fmt Boost::boost)
