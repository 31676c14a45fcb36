# The short-range chain, sampled at fixed T'.
model:
  interaction: short-range
  size: 34
method:
  name: metropolis
thermodynamics:
  q: 0.6
output: runs/paper-short34-metropolis
