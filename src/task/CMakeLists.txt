qdos_layer(task)
target_include_directories(qdos_task SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
