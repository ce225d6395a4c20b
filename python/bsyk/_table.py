"""The table that a command prints, with every digit kept."""
from __future__ import annotations

import csv
import html
import io
import json
import math
import os
import pathlib
import shutil
import sys
import tempfile
from collections.abc import Iterator
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction
from typing import TYPE_CHECKING, Union

from ._arguments import Path
from ._errors import RangeWarning, warn

if TYPE_CHECKING:
    import mpmath
    import numpy
    import pandas
    from numpy.typing import NDArray

Cell = Union[int, Decimal, Fraction, str, None]

STRICT = Context(traps=[InvalidOperation])  # the caller's own context might turn text into NaN
SHOWN_ROWS = 20


def parse(text: str, kind: str) -> Cell:
    if kind == "text":
        return text
    if text == "":
        return None
    if kind == "integer":
        return int(text)
    try:
        return Fraction(text) if "/" in text else Decimal(text, STRICT)
    except InvalidOperation:  # a comparison may hold a complex value
        return text


class Table:
    """Named columns. table["F"] is a list, and iterating gives each row as a dict.

    A value is a Decimal. Sizes are ints, and a time or coupling with no finite decimal is a Fraction.
    """

    def __init__(self, document: str) -> None:
        """Reads what the program prints with --format json."""
        fields = json.loads(document)
        self._document = document
        self._rows: list[list[str]] = fields["rows"]
        self._kinds: dict[str, str] = dict(zip(fields["columns"], fields["column_types"]))
        self._parsed: dict[str, list[Cell]] = {}
        self.columns: tuple[str, ...] = tuple(fields["columns"])
        self.version: str = fields["version"]
        self.routes: tuple[str, ...] = tuple(fields.get("routes", ()))

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, column: object) -> bool:
        return column in self.columns

    def __getitem__(self, column: str) -> list[Cell]:
        if column not in self.columns:
            raise KeyError(f"no column {column!r}; the table has {', '.join(self.columns)}")
        if column not in self._parsed:
            place = self.columns.index(column)
            self._parsed[column] = [parse(row[place], self._kinds[column]) for row in self._rows]
        return list(self._parsed[column])

    def __iter__(self) -> Iterator[dict[str, Cell]]:
        return (dict(zip(self.columns, row)) for row in zip(*(self[name] for name in self.columns)))

    def _shown(self) -> list[list[str]]:
        half, rows = SHOWN_ROWS // 2, self._rows
        if len(rows) > SHOWN_ROWS:
            rows = [*rows[:half], ["..."] * len(self.columns), *rows[-half:]]
        return [list(self.columns), *rows]

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._shown())]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in self._shown())

    def _repr_html_(self) -> str:
        header, *rows = ([html.escape(cell) for cell in row] for row in self._shown())
        body = "".join("<tr><td>" + "</td><td>".join(row) + "</td></tr>" for row in rows)
        return f"<table><tr><th>{'</th><th>'.join(header)}</th></tr>{body}</table>"

    def to_json(self) -> str:
        """What the program printed, with its version and the request."""
        return self._document

    def to_csv(self) -> str:
        """The bytes that the program prints by default."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([self.columns, *self._rows])
        return text.getvalue()

    def save(self, path: Path) -> None:
        """Writes JSON if the name ends in .json, and otherwise CSV. An old file is replaced only by a whole new one."""
        text = self.to_json() if os.fspath(path).lower().endswith(".json") else self.to_csv()
        if os.path.exists(path) and not os.path.isfile(path):  # a rename would destroy a device or a pipe
            pathlib.Path(path).write_bytes(text.encode())
            return
        target = pathlib.Path(path).resolve()
        with tempfile.TemporaryDirectory(dir=target.parent.resolve(strict=True)) as folder:
            draft = pathlib.Path(folder, target.name)
            draft.write_bytes(text.encode())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)

    def _floats(self, column: str) -> list[float]:
        floats, lost = [], []
        for cell in self[column]:
            try:
                x = float(cell) if isinstance(cell, (int, Decimal, Fraction)) else math.nan
            except OverflowError:
                x = math.inf
            is_finite = isinstance(cell, Fraction) or isinstance(cell, Decimal) and cell.is_finite()
            if is_finite and cell != 0 and not sys.float_info.min <= abs(x) < math.inf:
                lost.append(cell)
            floats.append(x)
        if lost:
            warn(f"{len(lost)} of {len(self)} values of {column} underflow or overflow float64, such as {lost[0]}; "
                 f"table[{column!r}] and to_mpmath() keep them", RangeWarning)
        return floats

    def to_numpy(self) -> NDArray[numpy.void]:
        """A structured array of int64, float64 and strings. Warns if a value is outside the normal range of float64."""
        import numpy

        arrays = []
        for name, kind in self._kinds.items():
            is_exact = kind != "number" and None not in self[name]
            dtype = {"integer": "int64", "text": "str"}[kind] if is_exact else "float64"
            arrays.append(numpy.array(self[name] if is_exact else self._floats(name), dtype=dtype))
        records = numpy.empty(len(self), dtype=[(name, array.dtype) for name, array in zip(self.columns, arrays)])
        for name, array in zip(self.columns, arrays):
            records[name] = array
        return records

    def to_pandas(self, exact: bool = False) -> pandas.DataFrame:
        """A DataFrame of the columns of to_numpy, or if exact of the Decimals."""
        import pandas

        return pandas.DataFrame({name: self[name] for name in self.columns} if exact else self.to_numpy())

    def to_mpmath(self) -> dict[str, list[mpmath.mpf | Cell]]:
        """The columns, with each Decimal and Fraction an mpf that holds all its digits, whatever mp.dps is."""
        import mpmath

        def convert(cell: Cell) -> mpmath.mpf | Cell:
            if isinstance(cell, Fraction):
                return mpmath.mpf(cell.numerator) / cell.denominator
            if isinstance(cell, Decimal):
                return mpmath.mpf(str(cell) if cell.is_finite() else float(cell))
            return cell

        longest = max((len(cell) for row in self._rows for cell in row), default=0)
        with mpmath.workdps(max(mpmath.mp.dps, longest + 5)):
            return {name: [convert(cell) for cell in self[name]] for name in self.columns}
