#!/bin/sh
# Needs bsyk-exact on the PATH. Replace solver by yours.
set -eu
solver() { # F_xy for q = 2 and N = 100
	LC_ALL=C awk 'BEGIN { for (t = 0; t <= 2; t += 0.1) printf "%.17g %.17g\n", t, -1 + 2 * (1 - exp(-4 * t)) / 100 }'
}
results=$(mktemp)
trap 'rm -f "$results"' EXIT
solver >"$results" # not a pipe, which would hide a solver that crashes halfway
bsyk-exact compare "$results" --columns t,F -N 100 -q 2 --pnm xy --rtol 1e-13 --strict
