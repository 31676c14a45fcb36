"""Pictures of qdos runs. Every number comes from the qdos program or from a run folder."""
