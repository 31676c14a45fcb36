model:
  interaction: long-range
  alpha: 0.8
  dimension: 1
  size: 20
  bins_per_flip: 4
method:
  name: how
  variant: classic
  energy_range: thermal
  anchor: ground
  seed: 1
