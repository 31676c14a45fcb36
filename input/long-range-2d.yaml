# A square lattice of 16 × 16 spins with J = 1/r^1.6, so that alpha/d = 0.8.
model:
  interaction: long-range
  alpha: 1.6
  dimension: 2
  size: 16
method:
  name: how
  target_error: 0.05
thermodynamics:
  q: [0.9, 1.0, 1.1]
output: runs/long-range-2d
