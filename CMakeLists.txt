cmake_minimum_required(VERSION 3.22)
project(qdos VERSION 1.2.0 LANGUAGES C CXX
        DESCRIPTION "Density of states and generalized thermostatistics of lattice spin models")

option(QDOS_TESTS "Build the tests" ON)
option(QDOS_UNITY "Compile the sources of each folder as one" ON)
option(QDOS_WERROR "Treat compiler warnings as errors" OFF)
option(QDOS_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

# On clusters the libraries lie in module folders, which a batch job may not have on its path.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/layer.cmake)

# In dependency order: a layer links only layers above it in this list.
set(qdos_layers task model levels thermo methods parallel io cli)
foreach(layer ${qdos_layers})
  add_subdirectory(src/${layer})
endforeach()
add_subdirectory(python)
add_subdirectory(tools/measure)
if(QDOS_FUZZER)
  add_subdirectory(tools/fuzzer)
endif()
add_subdirectory(tools/paper)

include(cmake/install.cmake)
include(cmake/package.cmake)

if(QDOS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
