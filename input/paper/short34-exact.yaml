# The short-range chain of 34 spins, from its closed form.
model:
  interaction: short-range
  size: 34
method:
  name: exact
thermodynamics:
  q: [0.6, 0.8, 1.0, 1.2, 1.4]
output: runs/paper-short34-exact
