# Built by tools/benchmark. The baselines get every advantage that the compiler can give them.
foreach(program plain_enumerate plain_wang_landau project_scaling)
  add_executable(${program} EXCLUDE_FROM_ALL ${program}.cpp)
  qdos_compile_options(${program})
  target_link_libraries(${program} PRIVATE qdos::methods qdos::parallel fmt::fmt)
endforeach()
target_sources(project_scaling PRIVATE replay.cpp simulate.cpp)
target_link_libraries(project_scaling PRIVATE qdos::io)
target_compile_options(plain_enumerate PRIVATE -march=native)
target_compile_options(plain_wang_landau PRIVATE -march=native)

# Built by tools/benchmark-thermo.
find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(thermo_benchmark EXCLUDE_FROM_ALL thermo_benchmark.cpp)
  qdos_compile_options(thermo_benchmark)
  target_include_directories(thermo_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(thermo_benchmark PRIVATE qdos::methods benchmark::benchmark fmt::fmt)
endif()
