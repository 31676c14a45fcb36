model:
  interaction: long-range
  alpha: 0.8
  dimension: 1
  size: 20
  bins_per_flip: 4
method:
  name: metropolis
  target_error: 0.1
  seed: 1
thermodynamics:
  entropy: tsallis
  q: [1]
  temperatures: [2, 6, 20]
  averages: escort
  ensemble: canonical
  branches: false
  errors: true
