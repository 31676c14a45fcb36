# The exact table of the open 14 x 14 lattice, summed spin by spin: a few seconds on one core.
model:
  interaction: short-range
  shape: [14, 14]
  boundary: open
method:
  name: transfer
thermodynamics:
  q: [1.0]
output: runs/transfer
