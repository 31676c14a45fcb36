# The long-range chain, sampled at fixed T'.
model:
  interaction: long-range
  alpha: 0.8
  size: 34
method:
  name: metropolis
thermodynamics:
  q: 0.6
output: runs/paper-long34-metropolis
