"""Spells Python's values as the words of a command line. Only the program knows which flags and values are valid."""
from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import SupportsFloat, Union

Path = Union[str, "os.PathLike[str]"]
Flag = Union[None, Path, SupportsFloat, Iterable[object]]


def is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) != 0


def items(sequence: object) -> list[object]:
    if hasattr(sequence, "to_numpy"):  # iterating over a pandas Series would widen float32, and so change its decimal
        sequence = sequence.to_numpy()
    if hasattr(sequence, "A"):  # each row of a numpy.matrix is a matrix again
        sequence = sequence.A
    assert isinstance(sequence, Iterable)
    return list(sequence)


def scalar(value: object) -> str:
    """The shortest decimal that identifies a float, and every digit of an exact number."""
    if isinstance(value, float):
        return repr(float(value))  # NumPy's own spelling depends on its print options
    if isinstance(value, (os.PathLike, bytes)):
        return os.fsdecode(value)
    return str(value)


def spell(value: object) -> str:
    if isinstance(value, range) and value[1:]:
        return f"{value[0]}:{value[-1]}:{value.step}"
    if isinstance(value, Mapping):
        return ",".join(f"{scalar(key)}:{scalar(item)}" for key, item in value.items())
    if is_sequence(value):
        return ",".join(spell(item) for item in items(value))
    return scalar(value)


def flag_words(flags: Mapping[str, object]) -> list[str]:
    """Each value is joined to its flag by =, so that none can be taken for a flag."""
    words = []
    for keyword, value in flags.items():
        values = [] if value is None else [value]
        if is_sequence(value) and not isinstance(value, (range, Mapping)):
            listed = items(value)
            values = listed if any(is_sequence(item) for item in listed) else [listed]  # as in [(0, 1, 1), (0, 2, 2)]
        words += [f"{'-' if len(keyword) == 1 else '--'}{keyword.replace('_', '-')}={spell(item)}" for item in values]
    return words
