model:
  interaction: short-range
  dimension: 2
  size: 44
method:
  name: exact
