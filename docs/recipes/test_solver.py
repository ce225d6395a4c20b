"""Run with pytest. Replace otoc by your solver."""
import numpy as np
import pytest
from numpy.typing import NDArray

import bsyk


def otoc(N: int, t: NDArray[np.float64]) -> NDArray[np.float64]:
    return -1 - 2 * np.expm1(-4 * t) / N  # F_xy for q = 2


@pytest.mark.parametrize("N", [10, 1000])
def test_otoc(N: int) -> None:
    t = np.linspace(0, 2, 21)
    bsyk.assert_matches({"N": N, "t": t, "F": otoc(N, t)}, q=2, pnm="xy", rtol=1e-13)
