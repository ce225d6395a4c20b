"""These test the installed wheel; .ci/wheel builds and installs one."""
import decimal
import doctest
import itertools
import math
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest

import bsyk


def test_the_example_in_the_docstring() -> None:
    failed, tried = doctest.testmod(bsyk)
    assert tried > 0 and failed == 0


def test_a_table_is_what_the_program_on_the_path_prints() -> None:
    printed = subprocess.check_output("bsyk-exact otoc -N 100 -t 0,0.1,inf --digits 40".split(), text=True)
    with decimal.localcontext(decimal.Context(prec=3)):
        table = bsyk.otoc(N=100, t=[0, "0.1", math.inf], pnm="xy", digits=40)
        assert table["F"] == [Decimal(line.split(",")[-1]) for line in printed.split()[1:]]
    assert table.to_csv() == printed
    assert table["t"] == [0, Decimal("0.1"), Decimal("inf")] and all(type(t) is Decimal for t in table["t"])
    assert list(table)[1] == {"N": 100, "q": 4, "p": 0, "n": 1, "m": 1, "t": Decimal("0.1"), "F": table["F"][1]}
    assert type(table["N"][0]) is int and len(table) == 3 and table.version == bsyk.version()
    with pytest.raises(KeyError, match="the table has N, q"):
        table["f"]


@pytest.mark.parametrize("given, times", [
    (0.1, ["0.1"]), (0.1 + 0.2, ["0.30000000000000004"]), (1e-60, ["1e-60"]), (np.array(0.1), ["0.1"]),
    (range(4, -1, -2), [4, 2, 0]), (range(1, 2, 5), [1]), ("0:1:0.5", [0, "0.5", 1]),
    ((t / 2 for t in range(2)), [0, "0.5"]),
    (np.float32([0.1, 2]), ["0.1", 2]), (pd.Series([0.1], dtype="float32"), ["0.1"]), (np.arange(2), [0, 1]),
    (np.array([[0, 1], [2, 3]]), [0, 1, 2, 3]), (mpmath.mpf("0.25"), ["0.25"]),
    ([Decimal("0.1000000000000000000000000000000001"), Fraction(1, 3), Fraction(1, 4)],
     ["0.1000000000000000000000000000000001", "1/3", "0.25"]),
])
def test_times_are_exact(given: bsyk.Flag, times: list[str]) -> None:
    assert [Fraction(t) for t in bsyk.form_factor(N=8, t=given)["t"]] == [Fraction(t) for t in times]


def test_keywords_are_flags() -> None:
    table = bsyk.otoc(N=1e18, pnm=["xx", (0, 2, 2)], sigma_j=Fraction(1, 6), t=0, anticommutator=np.True_,
                      rescaled_log=False, noise=None)
    assert table.columns == ("N", "q", "sigma_J", "p", "n", "m", "t", "F", "C")
    assert (table["N"], table["m"], table["sigma_J"]) == ([10**18] * 2, [0, 2], [Fraction(1, 6)] * 2)
    assert bsyk.entropy(N=8, regions=(2, 4, 1), mix={2: 0.3, 4: 0.2}, t=1)["mix"] == ["2:0.3+4:0.2"]


@pytest.mark.parametrize("regions, triples", [
    ((2, [4, 6], 1), [(2, 4, 1), (2, 6, 1)]), ((range(1, 4), "N/2", 0), [(1, 4, 0), (2, 4, 0), (3, 4, 0)]),
    ([(2, 4, 1), "1,1,1", (3, 3, 0)], [(2, 4, 1), (1, 1, 1), (3, 3, 0)]),
])
def test_a_part_of_the_regions_may_be_a_list(regions: bsyk.Flag, triples: list[tuple[int, int, int]]) -> None:
    assert [(row["a"], row["c"], row["overlap"]) for row in bsyk.entropy(N=8, regions=regions, t=1)] == triples


def test_the_options_of_the_model_take_lists_and_ranges() -> None:
    table = bsyk.otoc(N=8, t=1, sigma_j=[Fraction(1, 3), 2], correlation=np.array([0.5, 1]), noise=range(2))
    expected = itertools.product([Fraction(1, 3), 2], [0.5, 1], [0, 1])
    assert list(zip(table["sigma_J"], table["correlation"], table["noise"])) == list(expected)


def test_a_fading_echo_has_its_limit() -> None:
    late, end = bsyk.otoc(N=8, noise=0.1, t=[1e4, np.inf], digits=10)
    assert (end["F"], end["echo"], end["F_over_echo"]) == (0, 0, late["F_over_echo"])


def test_a_list_may_be_longer_than_a_command_line() -> None:
    times = np.linspace(0, 1, 20_000)
    assert np.array_equal(bsyk.limit("xy", t=times, digits=1).to_numpy()["t"], times)


def test_every_command_with_a_table_has_typed_columns(tmp_path: Path) -> None:
    bsyk.run("size", N=8, t=1, checkpoint=tmp_path, shard="0/1", quiet=True)
    tables = [bsyk.page(N=8, t=1), bsyk.haar(N=8), bsyk.spectrum(N=8), bsyk.size(N=8, t=1, distribution=True),
              bsyk.fit(N=[100, 200]), bsyk.catalog(), bsyk.catalog("otoc-n8"), bsyk.merge(tmp_path),
              bsyk.cancellation(N=4)]
    for table in tables:
        assert table.to_pandas().shape == (len(table), len(table.columns)) and len(table) > 0
        assert not table.to_pandas().iloc[0].isna().any()
    assert tables[4]["N"][-1] is None and tables[1]["ensemble"] == ["unitary", "parity"]
    assert bsyk.estimate("form_factor", N=8, t=range(5)).rows == 5
    assert "--pnm" in bsyk.usage("otoc")


def test_conversions_keep_digits_or_warn() -> None:
    table = bsyk.otoc(N=100, t=[1, 1150, 1600, math.inf], digits=40)  # normal, subnormal, below that, and exactly 0
    for convert in table.to_numpy, table.to_pandas:
        with pytest.warns(bsyk.RangeWarning, match="2 of 4 values of F underflow") as caught:
            assert list(convert()["F"]) == [float(x) for x in table["F"]]
        assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(bsyk.RangeWarning, match="overflow"):
        bsyk.form_factor(N=2000, t=0).to_numpy()
    assert list(table.to_pandas(exact=True)["F"]) == table["F"]
    assert [Decimal(mpmath.nstr(x, 40)) for x in table.to_mpmath()["F"]] == table["F"]


def test_saving_and_plotting(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    table, odd_name = bsyk.entropy(N=8, t=range(3)), "-a $(b); c.csv"
    table.save(odd_name)
    Path("table.json").touch(0o600)
    table.save("table.json")
    assert Path("table.json").stat().st_mode & 0o777 == 0o600
    bsyk.plot(table, "direct.svg", scale_by_n=True)
    for saved in odd_name, Path("table.json"):
        bsyk.plot(saved, "again.svg", scale_by_n=True)
        assert Path("again.svg").read_bytes() == Path("direct.svg").read_bytes()
    assert {path.name for path in tmp_path.iterdir()} == {odd_name, "table.json", "direct.svg", "again.svg"}


def test_every_observable_has_its_function() -> None:
    group = bsyk.usage().split("Compute proved values:\n")[1].split(":\n")[0].splitlines()[:-1]
    names = [line.split()[0].replace("-", "_") for line in group]
    assert "otoc" in names and set(names) <= set(bsyk.__all__)


def test_errors_and_warnings_are_the_programs() -> None:
    with pytest.raises(bsyk.InputError, match="^-N 7: must be even$"):
        bsyk.otoc(N=7)
    with pytest.raises(ValueError, match="otoc has no flag --digit; did you mean --digits"):
        bsyk.otoc(N=8, digit=5)
    for empty in [], range(0):
        with pytest.raises(bsyk.InputError, match="^-t "):
            bsyk.otoc(N=8, t=empty)
    with pytest.raises(bsyk.InputError, match="Table.save"):
        bsyk.otoc(N=8, output="table.csv")
    with pytest.raises(bsyk.Error, match="do not determine") as failure:
        bsyk.fit(N=100, early="1e-90:2e-90")
    assert not isinstance(failure.value, bsyk.InputError)
    with pytest.warns(bsyk.InputWarning, match="you may mean 0:10:0.1"):
        bsyk.otoc(N=8, t="0:0.1:10")


def test_only_the_standard_library_is_needed() -> None:
    script = "import sys, bsyk; bsyk.otoc(N=8, t=1); print(sorted({'numpy', 'pandas', 'mpmath'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
