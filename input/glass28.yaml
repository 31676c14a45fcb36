# Your own couplings: a spin glass of 28 spins, counted exactly. how takes it too.
model:
  couplings: glass28.txt
method:
  name: enumerate
thermodynamics:
  q: [0.8, 1.0, 1.2]
output: runs/glass28
