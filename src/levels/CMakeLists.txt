qdos_layer(levels)
target_link_libraries(qdos_levels PRIVATE fmt::fmt)
