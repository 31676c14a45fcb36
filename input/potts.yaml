# The Potts model with ten states, whose transition is of first order.
model:
  kind: potts
  states: 10
  interaction: short-range
  dimension: 2
  size: [12, 14]
method:
  target_error: 0.05
output: runs/potts
