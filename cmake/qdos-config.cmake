# find_package(qdos) gives qdos::model, levels, thermo, task, methods, parallel and io.
enable_language(C) # CMake finds MPI and HDF5 through their C interfaces.
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/qdos-targets.cmake)
