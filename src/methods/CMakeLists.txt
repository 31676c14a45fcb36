qdos_layer(methods)
target_link_libraries(qdos_methods
  PUBLIC qdos::task qdos::model qdos::levels qdos::thermo
  PRIVATE fmt::fmt Boost::boost)
