"""The two-region chain in mpmath, by scaled Taylor series. Usage: entropy|otoc N DIGITS TIME...

A state (s1, s2) counts the sites of a Majorana string inside and outside a region. With P = 1 + M/shift,
u.exp(tG).v is the mean of the moments u.P^n.v over a Poisson distribution of n. P has no negative entry,
so a few guard digits are enough at any N.
"""
import sys
from collections.abc import Iterable, Mapping, Sequence
from math import comb

from mpmath import mp, mpf

State = tuple[int, int]
Vector = Mapping[State, mpf]
Rows = dict[State, tuple[list[mpf], list[State]]]

# Remove i1 and i2 sites and add j1 and j2: four in all, an odd number of them removed.
MOVES = [(i1, i2, j1, 4 - i1 - i2 - j1)
         for i1 in range(4) for i2 in range(4 - i1) if (i1 + i2) % 2
         for j1 in range(5 - i1 - i2)]


def chain(n: int, region: int, states: Iterable[State]) -> tuple[Rows, int]:
    """The rows of shift + M, as (entries, states), and the least shift that leaves no entry negative."""
    rows: dict[State, dict[State, int]] = {}
    for s1, s2 in states:
        row = rows[s1, s2] = {}
        for i1, i2, j1, j2 in MOVES:
            rate = comb(s1, i1) * comb(s2, i2) * comb(region - s1, j1) * comb(n - region - s2, j2)
            if rate:
                target = s1 - i1 + j1, s2 - i2 + j2
                row[target] = row.get(target, 0) + rate
    shift = max(sum(row.values()) for row in rows.values())
    for state, row in rows.items():
        row[state] = shift - sum(row.values())
    return {state: ([mpf(x) for x in row.values()], list(row)) for state, row in rows.items()}, shift


def evolve(n: int, region: int, v: Vector, probes: Sequence[Vector], times: list[mpf]) -> list[list[mpf]]:
    """u.exp(tG).v for each time and each probe u. Vectors are dictionaries by state."""
    rows, shift = chain(n, region, v)
    means = [4 * shift * t / n**3 for t in times]
    weights = [mp.exp(-mean) for mean in means]
    sums = [[mpf(0)] * len(probes) for _ in times]
    largest_moment = max(sum(u.values()) for u in probes)
    step = 0
    while step <= max(means) or max(weights) * largest_moment > mp.eps:
        scale = mpf(shift) ** -step
        moments = [scale * mp.fdot((x, v[state]) for state, x in u.items()) for u in probes]
        step += 1
        for k, mean in enumerate(means):
            sums[k] = [total + weights[k] * moment for total, moment in zip(sums[k], moments)]
            weights[k] *= mean / step
        v = {state: mp.fdot(entries, [v[s] for s in targets]) for state, (entries, targets) in rows.items()}
    return sums


def entropy(n: int, times: list[mpf]) -> list[list[mpf]]:
    half = n // 2
    sizes = range(half + 1)
    v = {(s1, s2): mpf(int(s2 == 0)) for s1 in sizes for s2 in sizes}
    probes = [{(s, 0): comb(half, s) for s in sizes}, {(0, s): comb(half, s) for s in sizes}]
    return [[-mp.log(mp.ldexp(x, -half)) for x in row] for row in evolve(n, half, v, probes, times)]


def otoc(n: int, times: list[mpf]) -> list[list[mpf]]:
    v = {(s1, s2): mpf(2 * s1 - 1) for s1 in (0, 1) for s2 in range(1 - s1, n, 2)}
    return evolve(n, 1, v, [{(0, 1): 1}], times)


if __name__ == "__main__":
    kind, n, digits = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    mp.dps = digits + 8
    for values in {"entropy": entropy, "otoc": otoc}[kind](n, [mpf(t) for t in sys.argv[4:]]):
        print(*(mp.nstr(x, digits) for x in values))
