"""The b-mode matrices of arXiv:1908.00775 in float64, by SciPy's expm_multiply. Usage: entropy|otoc N DIGITS TIME...

A state is a polynomial of degree N in the creation operators b1..b4. H conserves n1 + n2 and n3 + n4,
so each sector is a grid of monomials by (n2, n4). DIGITS is ignored.
"""
import sys
from math import comb

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

Array = NDArray[np.float64]


def spin(bosons: int) -> tuple[sparse.spmatrix, sparse.spmatrix, sparse.spmatrix]:
    """The three bilinears of two modes, on the monomials by the power of the second mode."""
    second = np.arange(bosons + 1.0)
    shape = (bosons + 1, bosons + 1)
    to_first = sparse.dia_matrix(([second], [1]), shape=shape).tocsr()
    to_second = sparse.dia_matrix(([bosons - second], [-1]), shape=shape).tocsr()
    return to_second + to_first, to_second - to_first, sparse.diags(bosons - 2 * second)


def hamiltonian(n: int, n34: int) -> sparse.spmatrix:
    (x12, y12, z12), (x34, y34, z34) = spin(n - n34), spin(n34)
    x, y, z = (sparse.kronsum(right, left, "csr") for left, right in ((x12, x34), (y12, -y34), (z12, -z34)))
    ab, ac, ad = -x @ x, y @ y, -z @ z  # the squares of X_ab, X_ac and X_ad; the other three repeat them
    constant = float(3 * n * (n - 2) - 24 * comb(n, 4)) * sparse.identity(x.shape[0])
    return (ab @ ab - ac @ ac + ad @ ad + (6 * n - 8) * (ab - ac + ad) + constant) / (12.0 * n**3)


def overlaps(n: int, n34: int, states: list[Array], times: list[float]) -> Array:
    """The overlap of U(0) with each state at each time: the evolved polynomial at the point (1, -1, -1, -1)."""
    h = hamiltonian(n, n34)
    signs = np.repeat((-1.0) ** (np.arange(n - n34 + 1) + n34), n34 + 1)
    w = np.column_stack([state.ravel() for state in states])
    result = []
    for step in np.diff([0, *times]):
        w = expm_multiply(step * h, w)
        result.append(signs @ w)
    return np.array(result)


def difference_power(exponent: int, length: int) -> Array:
    """The coefficients of (1 - z)^exponent, padded with zeros."""
    return np.array([float((-1) ** k * comb(exponent, k)) for k in range(length)])


def entropy(n: int, times: list[float]) -> Array:
    half, purities = n // 2, np.zeros((len(times), 2))
    for n34 in range(half + 1):
        rows, columns = n - n34 + 1, n34 + 1
        # (b1 - b2)^half (b1 - b4)^half and b1^half (b1 - b2 + b3 - b4)^half, each over 2^N
        ac = np.outer(difference_power(half, rows), (-1.0) ** n34 * (np.arange(columns) == n34))
        ad = np.outer(difference_power(half - n34, rows), difference_power(n34, columns))
        purities = purities + comb(half, n34) / 2**n * overlaps(n, n34, [ac, ad], times)
    with np.errstate(invalid="ignore", divide="ignore"):  # cancellation can leave a negative purity
        return -np.log(purities)


def otoc(n: int, times: list[float]) -> Array:
    state = np.zeros((n, 2))
    state[1, 1] = -1  # -b1^(N-2) b2 b4
    return overlaps(n, 1, [state], times)


if __name__ == "__main__":
    solve = {"entropy": entropy, "otoc": otoc}[sys.argv[1]]
    for values in solve(int(sys.argv[2]), [float(t) for t in sys.argv[4:]]):
        print(*(f"{x:.17g}" for x in values))
