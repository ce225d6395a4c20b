"""Finds the N at which a SciPy solver loses its digits: the paper's b-modes in float64. Put your own in its place.

    PYTHONPATH=benchmarks/peers python3 python/examples/lost_digits.py
"""
from bmodes_scipy import entropy

import bsyk

times = [1.0, 2.0, 4.0]
for N in range(10, 200, 10):
    S_AC, S_AD = entropy(N, times).T
    result = bsyk.compare({"N": N, "t": times, "S_AC": S_AC, "S_AD": S_AD}, rtol=1e-10, strict=True)
    print(f"N = {N}: {result.digits} correct digits")
    if not result.passed:
        print(f"The solver has fewer than ten digits from N = {N}.\n{result}")
        break
