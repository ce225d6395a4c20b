"""A table makes the round trip through a file, and is drawn from whatever holds it."""
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bsyk
from bsyk._process import call

REQUESTS = [
    "entropy -N 8 -t 0,1/3,inf --mutual --sigma-j 1/6", "entropy -N 8 --regions 2,4,1 -t 1 --mix 2:0.3,4:0.2",
    "otoc -N 8 --pnm xy,xx -t 0,1e5 --rescaled-log --anticommutator", "otoc -N 8 -t 1 --noise 0.1 --digits 200",
    "size -N 8 -t 1", "size -N 8 -t 1 --distribution", "page -N 8 -t 1", "form-factor -N 2000 -t 0", "haar -N 8",
    "spectrum -N 8", "limit xx -t 1", "limit entropy --lbar 2 -t 1", "limit scaling -N 100 -t 1", "fit -N 100,200",
    "cancellation -N 4", "catalog list", "catalog export otoc-n8", "limit scaling -N 100 --pnm 0,1,2 -t 1",
    "limit density --lbar N/3,half -t 0,inf", "limit page --mix 2:1,4:1/6 -t 0,inf", "limit transitions --digits 4",
    "limit transitions --region 0",
]


@pytest.mark.parametrize("line", REQUESTS)
def test_every_table_is_loaded_as_it_was_written(line: str, tmp_path: Path) -> None:
    printed = call([*line.split(), "--format=json"]).checked()
    table = bsyk.Table(printed)
    for name in "r.csv", "r.tsv.gz", "r.json", "r.json.gz", "r.npz":
        table.save(tmp_path / name, exact=True)
        loaded = bsyk.load(tmp_path / name)
        assert loaded == table and loaded.to_csv() == table.to_csv()
        if "json" in name:
            assert loaded.to_json() == printed
        else:
            assert (loaded.version, loaded.routes) == ("", ())


def test_a_report_is_loaded(tmp_path: Path) -> None:
    report = bsyk.compare({"N": 8, "t": [0, 1, 2, 3], "F": [-1, 1j, None, float("nan")]}).table
    for name in "r.csv", "r.json":
        report.save(tmp_path / name)
        assert bsyk.load(tmp_path / name) == report


def test_the_tables_of_the_figures_are_loaded(tmp_path: Path) -> None:
    bsyk.run("figures", out=tmp_path, quick=True, only="free-entropy-time", quiet=True)
    [path] = tmp_path.glob("*.csv")
    assert bsyk.load(path).to_csv() == path.read_text()


def test_the_json_of_the_first_release_is_loaded() -> None:
    table = bsyk.load(Path(__file__).parents[2] / "cmd/bsyk-exact/testdata/format-v1/result.json")
    assert table.version and table.routes
    bsyk.assert_matches(table)


def test_own_columns_make_the_round_trip(tmp_path: Path) -> None:
    table = bsyk.otoc(N=8, t=[0, 1]).assign(run=[1, 2], part=[Fraction(1, 3), None], Größe=["a, b", 'the "c"'])
    table = table.assign(note=["run #1", ""])
    for name in "r.csv", "r.tsv", "r.json", "r.npz":
        table.save(tmp_path / name, exact=True)
        assert bsyk.load(tmp_path / name) == table


def test_other_files_are_read_as_compare_reads_them(tmp_path: Path) -> None:
    path = tmp_path / "mine.dat"
    path.write_text("My run\n# N = 8\ntime;F\n0,5;-0,75\n", encoding="utf-16")
    with pytest.warns(bsyk.InputWarning, match="My run"):
        assert list(bsyk.load(path)) == [{"t": Decimal("0.5"), "F": Decimal("-0.75"), "N": 8}]
    path.write_text("0 -1\n")
    assert bsyk.load(path, columns=["t", "F"])["F"] == [-1]
    for bad, message in (path, "no line names the columns"), (tmp_path / "none.csv", "cannot read the file"):
        with pytest.raises(bsyk.InputError, match=message):
            bsyk.load(bad)


def test_a_doubtful_reading_is_never_silent(tmp_path: Path) -> None:
    path = tmp_path / "r.csv"
    path.write_text("N;t;F\n8;0.5;-1\n1.000;0.5;-1\n")
    with pytest.raises(bsyk.InputError, match="line 3.* group thousands"):
        bsyk.load(path)
    path.write_text("N;t;F\n8.000;0.5;-1\n")
    assert bsyk.load(path)["N"] == [8]
    path.write_text("t,F,note\n0,-1,шум\n", encoding="cp1251")
    with pytest.warns(bsyk.InputWarning, match="Windows-1252"):
        bsyk.load(path)


def test_a_spectrum_is_read_in_the_other_case(tmp_path: Path) -> None:
    table = bsyk.spectrum(N=8)
    header, rows = table.to_csv().split("\n", 1)
    (tmp_path / "r.csv").write_text(header.swapcase() + "\n" + rows)
    assert bsyk.load(tmp_path / "r.csv") == table


def test_an_array_that_is_no_column_is_reported(tmp_path: Path) -> None:
    np.savez(tmp_path / "r.npz", t=[0, 1], F=[-1, -0.5], mine=[3, 4], seed=7, weights=[1, 2, 3])
    with pytest.warns(bsyk.InputWarning, match="weights"):
        table = bsyk.load(tmp_path / "r.npz")
    assert table.to_csv() == "t,F,mine,seed\n0,-1,3,7\n1,-0.5,4,7\n"


def test_the_index_that_pandas_saved_is_no_column(tmp_path: Path) -> None:
    table = bsyk.otoc(N=8, t=[0, 1], digits=12)
    table.to_pandas().to_csv(tmp_path / "r.csv")
    assert bsyk.load(tmp_path / "r.csv") == table
    frame = pd.read_csv(tmp_path / "r.csv")
    assert "Unnamed: 0" in frame
    bsyk.assert_matches(frame)


def test_any_table_is_drawn_alike(tmp_path: Path) -> None:
    table = bsyk.entropy(N=[8, 10], t=range(3)).assign(mine=lambda row: row["S_AC"] / 2)
    style = {"y": ["S_AC", "mine"], "x": "t", "title": "A, b", "x_label": "time", "y_label": ["one, two", "three"],
             "size": (6, 3)}
    frame = table.to_pandas(exact=True)
    pictures = set()
    for given in table, list(table), frame, frame.to_dict("list"):
        bsyk.plot(given, tmp_path / "r.svg", **style)
        pictures.add((tmp_path / "r.svg").read_text())
    [picture] = pictures
    assert all(text in picture for text in ["A, b", "time", "one, two", "three", 'width="432pt"'])
