model:
  interaction: short-range
  kind: potts
  states: 3
  dimension: 2
  size: 4
  bins_per_flip: 4
method:
  name: how
  variant: tuned
  target_error: 0.1
  energy_range: thermal
  anchor: ground
  seed: 1
observables: [staggered]
