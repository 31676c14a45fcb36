qdos_layer(task)
