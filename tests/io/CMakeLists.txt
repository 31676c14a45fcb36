# From 0.9 on, yaml-cpp finds another cause for one of the mistakes.
if(yaml-cpp_VERSION VERSION_GREATER_EQUAL 0.9)
  set_property(SOURCE input/input_test.cpp TARGET_DIRECTORY io_tests
               APPEND PROPERTY COMPILE_DEFINITIONS QDOS_YAML_CPP_0_9)
endif()
