repo:
  namespace: qdos
