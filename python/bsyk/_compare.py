"""Has the program judge another solver's results."""
from __future__ import annotations

import json
import os
import pathlib
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import TYPE_CHECKING, Protocol, Union

from ._arguments import Flag, Path, is_sequence, items, scalar
from ._commands import json_words
from ._errors import Error, InputError
from ._process import call
from ._table import Cell, Table, parse

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray


class Columns(Protocol):
    """A dict or a DataFrame."""

    def items(self) -> Iterable[tuple[object, object]]:
        ...


Results = Union[Path, Table, Columns, "NDArray[numpy.void]"]


class Comparison:
    """The verdict of compare, which is true if it passed. Its table has a row for each value judged."""

    def __init__(self, document: str) -> None:
        fields = json.loads(document)
        kinds = dict(zip(fields["columns"], fields["column_types"]))

        def row(cells: Mapping[str, str] | None) -> dict[str, Cell] | None:
            return {name: parse(cells[name], kind) for name, kind in kinds.items()} if cells else None

        self.table = Table(document)
        self.passed: bool = fields["passed"]
        self.verdict: str = fields["verdict"]
        self.worst = row(fields["worst"])
        self.first_failure = row(fields["first_failure"])
        self.digits = float(fields["worst"]["digits"]) if fields["worst"] else 0.0  # the fewest correct in any value
        self.notes: list[str] = fields["notes"]
        self.hints: list[str] = fields["hints"]

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = [self.verdict, *describe("worst", self.worst)]
        if self.first_failure != self.worst:
            lines += describe("first failure", self.first_failure)
        return "\n".join(lines + [f"note: {note}" for note in self.notes] + [f"hint: {hint}" for hint in self.hints])


def describe(title: str, row: Mapping[str, Cell] | None) -> list[str]:
    if row is None:
        return []
    names = list(row)
    point = " ".join(f"{name}={row[name]}" for name in names[1:names.index("column")] if row[name] not in (None, ""))
    return [f"{title}: {point}: {row['column']} is {row['value']}, reference {row['reference']}, "
            f"{row['digits']} correct digits"]


def flatten(column: object) -> Iterator[str]:
    if isinstance(column, (Mapping, Set)):  # their keys would be taken for the rows, or their order would be lost
        raise InputError(f"a column must be a list or an array, not a {type(column).__name__}")
    for item in items(column):
        if is_sequence(item):
            yield from flatten(item)
        else:
            yield "" if item is None else scalar(item)


def to_json(results: Table | Columns | NDArray[numpy.void]) -> str:
    """An object with a list of strings, or one string, for each column."""
    if isinstance(results, Table):
        return results.to_json()
    columns: list[tuple[object, object]]
    if hasattr(results, "items"):
        columns = list(results.items())
    elif getattr(getattr(results, "dtype", None), "names", None):
        columns = [(name, results[name]) for name in results.dtype.names or ()]
    else:
        raise TypeError(f"results must be a dict, a DataFrame, a Table or a path, not {type(results).__name__}")
    if hasattr(results, "columns") and hasattr(results, "index"):  # a named index of pandas holds parameters
        columns += [(name, results.index.get_level_values(name)) for name in results.index.names
                    if name is not None and name not in results.columns]
    # No dict is made, as it would hide a repeated name from the program.
    members = (json.dumps(str(name)) + ":" + json.dumps(list(flatten(cells)) if is_sequence(cells) else scalar(cells))
               for name, cells in columns)
    return "{" + ",".join(members) + "}"


def compare(results: Results, reference: Results | None = None, **flags: Flag) -> Comparison:
    """Counts the correct digits of some results: compare({"N": 100, "t": times, "F": mine}, rtol=1e-10).

    The true values are computed, unless a reference holds them or names a table of the catalogue.
    """
    with tempfile.TemporaryDirectory(prefix="bsyk-") as folder:
        if reference is not None and not isinstance(reference, (str, os.PathLike)):
            stored = pathlib.Path(folder, "reference.json")
            stored.write_bytes(to_json(reference).encode())
            reference = stored
        source, given = (results, "") if isinstance(results, (str, os.PathLike)) else ("-", to_json(results))
        outcome = call(json_words("compare", {**flags, "reference": reference}, source), given)
    if outcome.status != 1 or not outcome.output:
        return Comparison(outcome.checked())
    try:
        comparison = Comparison(outcome.output)
    except json.JSONDecodeError:  # stopped while it was writing
        raise Error(outcome.message) from None
    if comparison.passed:  # so something else went wrong, such as the plot
        raise Error(outcome.message)
    return comparison


def assert_matches(results: Results, reference: Results | None = None, **flags: Flag) -> None:
    """Raises AssertionError, with the worst row and its digits, unless compare passes with strict=True."""
    __tracebackhide__ = True  # pytest then shows the caller's line
    flags["strict"] = True
    comparison = compare(results, reference, **flags)
    if not comparison.passed:
        raise AssertionError(repr(comparison))
