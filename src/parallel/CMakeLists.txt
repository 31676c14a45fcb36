qdos_layer(parallel)
target_link_libraries(qdos_parallel PUBLIC qdos::task PRIVATE MPI::MPI_CXX fmt::fmt)
