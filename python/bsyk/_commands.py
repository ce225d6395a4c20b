"""A function for each command."""
from __future__ import annotations

import json
from collections.abc import Mapping
from typing import NamedTuple

from ._arguments import Flag, Path, flag_words
from ._errors import InputError
from ._numbers import scalar
from ._process import Scratch, call
from ._results import Results, to_file
from ._table import Table

# These flags would take the table away from the function that returns it.
INSTEAD = {
    "output": "use Table.save", "o": "use Table.save", "format": "use Table.to_csv or Table.to_json",
    "dry_run": "use bsyk.estimate", "shard": "a shard makes no table; use bsyk.run",
}


def json_words(command: str, flags: Mapping[str, object], *arguments: Path) -> list[str]:
    """A command line that prints JSON."""
    for keyword in sorted(flags.keys() & INSTEAD):
        if flags[keyword] not in (None, False):
            raise InputError(f"{keyword}: {INSTEAD[keyword]}")
    return [command, "--format=json", *flag_words(flags), "--", *map(scalar, arguments)]


def tabulate(command: str, flags: Mapping[str, object], *arguments: Path) -> Table:
    return Table(call(json_words(command, flags, *arguments)).checked())


def entropy(**flags: Flag) -> Table:
    """S_AC, S_AD and I3 of the evolution operator: entropy(N=400, lbar="N/4", t=[1, 2, math.inf])."""
    return tabulate("entropy", flags)


def otoc(**flags: Flag) -> Table:
    """The out-of-time-order correlator F: otoc(N=10**6, pnm=["xy", (0, 2, 2)], t=range(20))."""
    return tabulate("otoc", flags)


def size(**flags: Flag) -> Table:
    """The mean and variance of operator size, or with distribution=True its probabilities: size(N=100, t=1)."""
    return tabulate("size", flags)


def page(**flags: Flag) -> Table:
    """The entropy S of a region of an evolving product state: page(N=100, region="all", t=2)."""
    return tabulate("page", flags)


def form_factor(**flags: Flag) -> Table:
    """The spectral form factor K: form_factor(N=400, t="0:30:0.5")."""
    return tabulate("form-factor", flags)


def haar(**flags: Flag) -> Table:
    """The entropies of a Haar-random evolution: haar(N=400, lbar="all")."""
    return tabulate("haar", flags)


def spectrum(**flags: Flag) -> Table:
    """The slowest decay rates: spectrum(N=1000, sector=range(3), count=5)."""
    return tabulate("spectrum", flags)


def fit(**flags: Flag) -> Table:
    """Least-squares fits to an OTOC, which are not proved values: fit(N=[10**4, 10**5])."""
    return tabulate("fit", flags)


def cancellation(**flags: Flag) -> Table:
    """The correct digits of the paper's modes in float64: cancellation(N=[20, 40])."""
    return tabulate("cancellation", flags)


def limit(name: str, **flags: Flag) -> Table:
    """A limit of infinite N: limit("scaling", N=10**5, t=range(20)), or limit("density", lbar="N/4", t=[1, 2]).

    For "density", "page" and "transitions" the digits of a saddle point are proved. That it is the lowest saddle, and
    that its formula is the limit, are checked and not proved.
    """
    return tabulate("limit", flags, name)


def merge(folder: Path, **flags: Flag) -> Table:
    """The table of a checkpoint folder whose shards have finished."""
    return tabulate("merge", flags, folder)


def catalog(name: str | None = None) -> Table:
    """A built-in 50-digit table, or without a name the list of them."""
    return tabulate("catalog", {}, "list") if name is None else tabulate("catalog", {}, "export", name)


def plot(table: Results, output: Path, **flags: Flag) -> None:
    """Draws any table that compare takes, as PNG, SVG or PDF: plot(table, "tail.png", y_axis="plateau")."""
    with Scratch() as scratch:
        source = to_file(table, scratch, "table")
        call(["plot", *flag_words({"output": output, **flags}), "--", source], scratch).checked()


class Estimate(NamedTuple):
    rows: int
    seconds: float
    bytes: float
    routes: tuple[str, ...]
    within_limits: bool


def estimate(command: str, *arguments: Path, **flags: Flag) -> Estimate:
    """What a request would cost: estimate("entropy", N=10**4, t=6)."""
    words = json_words(command.replace("_", "-"), flags, *arguments)
    cost = json.loads(call([words[0], "--dry-run", *words[1:]]).checked())
    return Estimate(cost["rows"], cost["seconds"], cost["bytes"], tuple(cost["routes"]), cost["within_limits"])


def run(command: str, *arguments: Path, **flags: Flag) -> str:
    """Runs any command, and returns what it prints: run("figures", out="paper", quick=True)."""
    return call([command.replace("_", "-"), *flag_words(flags), "--", *map(scalar, arguments)]).checked()


def usage(command: str | None = None) -> str:
    """The flags of a command, or the list of commands."""
    return call(["help", command.replace("_", "-")] if command else ["help"]).checked()


def version() -> str:
    """The release and the commit of the program."""
    return call(["--version"]).checked().split()[-1]
