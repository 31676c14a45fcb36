model:
  interaction: long-range
  alpha: 0
  dimension: 1
  size: 31
  bins_per_flip: 4
method:
  name: enumerate
