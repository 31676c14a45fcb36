qdos_layer(io)
target_link_libraries(qdos_io
  PUBLIC qdos::methods qdos::parallel
  PRIVATE hdf5::hdf5 MPI::MPI_CXX yaml-cpp fmt::fmt Boost::boost)
