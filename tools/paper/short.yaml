# The paper's short-range chain. tools/figures sets the size and the method of each run.
model:
  interaction: short-range
  size: 34
