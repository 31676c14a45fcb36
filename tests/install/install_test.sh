#!/usr/bin/env bash
# Installs a build, moves it, and uses the program, the plotter, the Python package
# and the library from there.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$CMAKE" --install "$1" --prefix "$scratch/first" >/dev/null
prefix="$scratch/moved here"
mv first "$prefix"

"$prefix/bin/qdos" run "$prefix/share/qdos/input/paper/short34-exact.yaml" --output run
"$prefix/bin/qdos-plot" run --output plot.png
[[ -s plot.png ]]

# The package finds the program that it was installed with, whatever is on PATH.
sites=("$prefix"/lib/python*/site-packages)
found=$(env -u QDOS_PROGRAM PYTHONPATH="${sites[0]}" "$PYTHON" -c 'import qdos.program
print(qdos.__version__, qdos.load("run").spins, qdos.program.qdos_program())')
read -r _ version _ < <("$prefix/bin/qdos" --version)
[[ $found == "$version 34 $(realpath "$prefix")/bin/qdos" ]]

"$CMAKE" -S "$prefix/share/qdos/examples/library" -B example -DCMAKE_PREFIX_PATH="$prefix"
"$CMAKE" --build example
energy=$(example/energy run/dos.h5 1 2)
# The transfer matrix of a ring gives U = N (1 - (t + t^(N-1)) / (1 + t^N)), with t = tanh(1/T).
LC_ALL=C awk -v found="$energy" 'BEGIN {
  t = (exp(1) - 1) / (exp(1) + 1)
  exact = 34 * (1 - (t + t^33) / (1 + t^34))
  print "U =", found, "against", exact
  exit !((found - exact)^2 < 1e-8)
}'
