qdos_layer(methods)
target_link_libraries(qdos_methods
  PUBLIC qdos::task qdos::model qdos::levels qdos::thermo
  PRIVATE hwy::hwy fmt::fmt Boost::boost)

# Adding a cell's two sums as one vector makes the inner loop of enumerate 7% slower.
set_source_files_properties(enumerate/slice.cpp PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize)
