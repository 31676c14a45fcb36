# The nearest-neighbour square lattice of 32 × 32 spins, from its closed form.
model:
  interaction: short-range
  dimension: 2
  size: 32
method:
  name: exact
thermodynamics:
  q: 1
output: runs/square-exact
