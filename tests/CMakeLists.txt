find_package(GTest REQUIRED)

# One program a layer, from tests/<layer>/**/*_test.cpp. Tests may include private headers.
foreach(layer task model levels thermo methods parallel io cli)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*_test.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(${layer}_tests ${sources})
  qdos_compile_options(${layer}_tests)
  # Test code only calls the optimised layers; leaving it unoptimised halves the build.
  target_compile_options(${layer}_tests PRIVATE -O0)
  target_include_directories(${layer}_tests PRIVATE . ${PROJECT_SOURCE_DIR}/src)
  target_compile_definitions(${layer}_tests PRIVATE QDOS_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(${layer}_tests PRIVATE qdos::${layer} GTest::gtest_main fmt::fmt hwy::hwy)
  add_test(NAME ${layer} COMMAND ${layer}_tests --gtest_brief=1)
endforeach()
