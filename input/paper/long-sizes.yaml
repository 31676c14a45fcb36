# The long-range chain at the sizes that test the scaling laws.
model:
  interaction: long-range
  alpha: 0.8
  size: [34, 100, 200, 400, 800, 1000]
method:
  name: how
  target_error: 0.1
thermodynamics:
  q: 0.1:1.9:0.1
output: runs/paper-long-sizes
