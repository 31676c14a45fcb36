# All 2^34 states of the long-range chain, counted exactly.
model:
  interaction: long-range
  alpha: 0.8
  size: 34
method:
  name: enumerate
thermodynamics:
  q: [0.6, 0.8, 1.0, 1.2, 1.4]
output: runs/paper-long34-enumerate
