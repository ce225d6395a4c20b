"""The limits of infinite N take parts of N, and give typed columns."""
from decimal import Decimal
from fractions import Fraction

import pytest

import bsyk


def test_a_page_density_is_a_number_and_its_part_is_exact() -> None:
    table = bsyk.limit("page", region=["N/4", "N/3"], t=3, digits=6)
    assert table["region_over_N"] == [Decimal("0.25"), Fraction(1, 3)]
    assert table["s"][0] == Decimal("0.0841985")
    assert table.to_numpy()["s"].dtype == "float64"
    assert table.routes == ("saddle-point",)


def test_a_mix_is_a_mapping() -> None:
    table = bsyk.limit("density", mix={2: Fraction(1, 4), 4: Fraction(1, 6)}, t=1, digits=6)
    assert table["s_AC"] == [Decimal("0.151421")]


def test_no_transition_gives_an_empty_table() -> None:
    table = bsyk.limit("transitions", lbar=0)
    assert len(table) == 0 and table["order"] == []


def test_the_scaling_function_takes_two_strings() -> None:
    table = bsyk.limit("scaling", N=10**9, pnm=[(0, 1, 2), (1, 2, 1)], t=16, digits=5)
    assert table["F"] == [Decimal("-0.35222"), Decimal("0.087987")]


def test_a_bare_fraction_is_refused_with_what_to_write() -> None:
    with pytest.raises(bsyk.InputError, match="write N/4"):
        bsyk.limit("density", lbar=0.25)
