# The long-range chain of Salazar and Toral: its density of states, then U(T) for several q.
model:
  interaction: long-range
  alpha: 0.8
  size: 34
method:
  name: how
  target_error: 0.05
thermodynamics:
  q: [0.6, 0.8, 1.0, 1.2, 1.4]
output: runs/quickstart
