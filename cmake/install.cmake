# `cmake --install`: the program, the libraries with their CMake package, examples and the manual.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/qdos)
set(exported ${qdos_layers})
list(REMOVE_ITEM exported cli)
list(TRANSFORM exported PREPEND qdos_)

install(TARGETS qdos)
install(TARGETS ${exported} EXPORT qdos)
install(EXPORT qdos NAMESPACE qdos:: FILE qdos-targets.cmake DESTINATION ${package_dir})
install(DIRECTORY include/qdos TYPE INCLUDE)

write_basic_package_version_file(qdos-config-version.cmake COMPATIBILITY SameMajorVersion)
configure_file(cmake/qdos-config.cmake.in qdos-config.cmake @ONLY)
install(FILES cmake/libraries.cmake cmake/versions.cmake ${PROJECT_BINARY_DIR}/qdos-config.cmake
              ${PROJECT_BINARY_DIR}/qdos-config-version.cmake DESTINATION ${package_dir})

install(DIRECTORY input jobs examples DESTINATION ${CMAKE_INSTALL_DATADIR}/qdos
        USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CHANGELOG.md CITATION.cff TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
