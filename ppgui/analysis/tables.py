"""Results as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from ppgui.analysis.equilibrium import Equilibria
from ppgui.analysis.trajectories import Trajectories


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([_as_text(cell) for cell in row] for row in rows)
    return stream.getvalue()


def _as_text(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return "'" + cell if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def trajectory_rows(runs: Trajectories, time_name: str) -> list[list[object]]:
    """With a column that numbers the runs, if there are several."""
    several = len(runs.states) > 1
    rows: list[list[object]] = [[*["trajectory"] * several, time_name, *runs.variables]]
    for number, states in enumerate(runs.states, 1):
        table = np.column_stack([runs.t, states])[~np.isnan(states).any(axis=1)]
        rows += [[*[number] * several, *row] for row in table.tolist()]
    return rows


def equilibrium_rows(found: Equilibria, variables: Sequence[str]) -> list[list[object]]:
    parts = [f"{part} eigenvalue {number}" for number in range(1, len(variables) + 1) for part in ("Re", "Im")]
    rows: list[list[object]] = [["label", *variables, "kind", "detail", "species", "method", *parts]]
    method = "exact" if found.complete else "numerical"
    for each in found:
        eigenvalues = [part for value in each.eigenvalues for part in (value.real, value.imag)]
        rows.append([each.label, *each.state.values(), each.kind, each.detail, each.species, method, *eigenvalues])
    return rows
