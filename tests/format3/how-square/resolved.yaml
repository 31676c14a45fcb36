model:
  interaction: short-range
  dimension: 2
  size: 8
method:
  name: how
  variant: tuned
  target_error: 0.02
  energy_range: thermal
  anchor: ground
  seed: 1
