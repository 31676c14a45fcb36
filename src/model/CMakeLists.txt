qdos_layer(model)
target_link_libraries(qdos_model PRIVATE hwy::hwy fmt::fmt Boost::boost)
