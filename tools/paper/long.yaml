# The paper's long-range chain. tools/figures sets the size and the method of each run.
model:
  interaction: long-range
  alpha: 0.8
  size: 34
