# The long-range chain, sampled by the paper's own recipe of unweighted windows.
model:
  interaction: long-range
  alpha: 0.8
  size: 34
method:
  name: how
  variant: classic
thermodynamics:
  q: [0.8, 1.0, 1.2]
output: runs/paper-long34-classic
