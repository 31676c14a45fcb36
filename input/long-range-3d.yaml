# A cubic lattice of 6 × 6 × 6 spins with J = 1/r^2.4, so that alpha/d = 0.8.
model:
  interaction: long-range
  alpha: 2.4
  dimension: 3
  size: 6
method:
  name: how
  target_error: 0.05
thermodynamics:
  q: [0.9, 1.0, 1.1]
output: runs/long-range-3d
