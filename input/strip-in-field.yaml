# A strip that is periodic along its length and open across it, in a field.
model:
  interaction: short-range
  shape: [8, 3]
  boundary: [periodic, open]
  field: 0.05
method:
  name: enumerate
thermodynamics:
  q: 1
output: runs/strip-in-field
