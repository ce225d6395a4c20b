from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.typing import ArrayLike, NDArray

import bsyk

TIMES = np.linspace(0, 2, 5)


def free_otoc(N: ArrayLike, t: ArrayLike) -> NDArray[np.float64]:
    return -1 - 2 * np.expm1(-4 * np.asarray(t)) / np.asarray(N)


def results(**changes: object) -> dict[str, object]:
    return {"N": 10, "q": 2, "t": TIMES, "F": free_otoc(10, TIMES), **changes}


def test_every_kind_of_results_passes_when_right_and_fails_when_wrong(tmp_path: Path) -> None:
    N, t = np.meshgrid([10, 20], TIMES)
    for factor in 1, 1 + 1e-9:
        mine = results(F=factor * free_otoc(10, TIMES))
        frame, path = pd.DataFrame(mine), tmp_path / "mine.csv"
        frame.to_csv(path)
        grid = results(N=N, t=t, F=factor * free_otoc(N, t) + 0j)
        other_shapes = [frame.set_index("t", drop=False), frame.to_records(index=False)]
        for given in mine, grid, frame, frame.set_index(["N", "t"]), path, str(path), *other_shapes:
            comparison = bsyk.compare(given, rtol=1e-12, strict=True)
            assert comparison.passed == bool(comparison) == (factor == 1) == (comparison.digits > 12)


def test_every_digit_reaches_the_program() -> None:
    table = bsyk.otoc(N=20, t=[1, 3000], digits=60)
    bsyk.assert_matches(table, rtol="1e-59")
    bsyk.assert_matches({"N": 20, "t": table["t"], "F": table["F"]}, rtol=Decimal("1e-59"))
    assert not bsyk.compare(table, rtol="1e-64")


def test_a_reference_is_a_name_or_results() -> None:
    table = bsyk.catalog("otoc-n8")
    for reference in "otoc-n8", table, table.to_pandas(exact=True):
        assert bsyk.compare(table, reference, strict=True)
        assert not bsyk.compare(table.to_pandas(exact=True)[1:], reference)


def test_the_assertion_names_the_worst_row_and_its_digits() -> None:
    wrong = free_otoc(10, TIMES) * [1, 1 + 1e-8, 1, 1 + 1e-6, 1]
    with pytest.raises(AssertionError, match=r"FAIL: 2 of 5 .*\nworst: N=10 q=2 .* t=1.5: F is .* 6.0 correct digits"):
        bsyk.assert_matches(results(F=wrong))


@pytest.mark.parametrize("changes", [
    {"F": [np.nan] * 5}, {"F": [None] * 5}, {"F": np.ma.masked_all(5)}, {"F": free_otoc(10, TIMES) + 1e-3j},
    {"F": free_otoc(10, TIMES)[:4]}, {"F": [], "t": []}, {"F_xz": TIMES}, {"sigma": 0.25},
    {"t": {0: 5.0}, "F": {-1: 99.0}}, {"t": {0}, "F": {-1}},
])
def test_the_assertion_lets_nothing_pass_unchecked(changes: dict[str, object]) -> None:
    with pytest.raises((AssertionError, bsyk.InputError)):
        bsyk.assert_matches(results(**changes))


def test_the_assertion_needs_a_reference_as_long_as_its_tolerance() -> None:
    rough = bsyk.otoc(N=100, t=1, digits=3)
    bsyk.assert_matches(rough, rough, rtol=1e-2, strict=True)
    with pytest.raises(AssertionError, match="only 3 digits"):
        bsyk.assert_matches(rough, rough, rtol=1e-20)


def test_a_repeated_column_is_refused() -> None:
    frame = pd.DataFrame(results())
    with pytest.raises(bsyk.InputError):
        bsyk.compare(pd.concat([frame[["F"]] * 2, frame], axis=1))
