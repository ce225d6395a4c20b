"""Run with pytest, with bsyk-exact on the PATH. Replace otoc by your solver."""
import io
import subprocess

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray


def otoc(N: ArrayLike, t: ArrayLike) -> NDArray[np.float64]:
    return -1 - 2 * np.expm1(-4 * np.asarray(t)) / np.asarray(N)  # F_xy for q = 2


def test_against_computed_values() -> None:
    results = pd.DataFrame([(N, 2, t, otoc(N, t)) for N in (10, 1000) for t in np.linspace(0, 2, 21)],
                           columns=["N", "q", "t", "F"])
    run = subprocess.run(["bsyk-exact", "compare", "-", "--pnm", "xy", "--rtol", "1e-13", "--strict"],
                         input=results.to_csv(index=False), capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def test_against_a_table() -> None:
    table = subprocess.check_output("bsyk-exact otoc -N 10,1000 -q 2 -t 0:2:0.1,inf".split(), text=True)
    for rows in pd.read_csv(io.StringIO(table)), np.genfromtxt(io.StringIO(table), delimiter=",", names=True):
        np.testing.assert_allclose(otoc(rows["N"], rows["t"]), rows["F"], rtol=1e-13)
