"""The one-dimensional stable and unstable manifolds of saddles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ppgui.analysis.equilibrium import Equilibrium
from ppgui.analysis.trajectories import outside
from ppgui.arrays import Floats
from ppgui.cancel import Cancel
from ppgui.engine.arrays import domain_box
from ppgui.engine.integrate import Solver, trace
from ppgui.model.model import Model

_NUDGE = 1e-5  # of the view
_MOST_SADDLES = 24
_SOLVER = Solver(most_steps=1500)


@dataclass(frozen=True, eq=False)
class Manifold:
    """One of the two halves."""

    saddle: str  # its label
    stable: bool
    variables: tuple[str, ...]
    states: Floats  # [point, variable], in the direction of the flow


def manifolds_in(
    model: Model, points: Sequence[Equilibrium], box: Floats, span: float, cancel: Cancel
) -> list[Manifold]:
    """Each is followed for `span` after it has left its saddle, or until it is far from `box` and from the saddles."""
    saddles = [point for point in points if point.kind.startswith("saddle")][:_MOST_SADDLES]
    if not saddles:
        return []
    sizes, (low, high) = box[:, 1] - box[:, 0], domain_box(model)
    corners = np.vstack([box.T, *(point.vector for point in saddles)])
    room = 2 * np.ptp(corners, axis=0)
    ends = np.column_stack([corners.min(axis=0) - room, corners.max(axis=0) + room])
    fence = zip(
        model.variables, np.maximum(ends[:, 0], low).tolist(), np.minimum(ends[:, 1], high).tolist(), strict=True
    )
    fenced = replace(model, ranges=tuple(fence))
    manifolds = []
    for point in saddles:
        for direction in (1, -1):
            leaving = [index for index, value in enumerate(point.eigenvalues) if value.real * direction > 0]
            if len(leaving) != 1:
                continue
            vector = point.eigenvectors[leaving[0]].real
            nudge = np.where(abs(vector) > 1e-13, _NUDGE * vector / np.linalg.norm(vector / sizes), 0)
            seeds = np.array(
                [seed for seed in (point.vector + nudge, point.vector - nudge) if not outside(model, seed)]
            )
            until = direction * (span - np.log(_NUDGE) / abs(point.eigenvalues[leaving[0]].real))
            for path in trace(fenced, seeds, until, sizes / 1500, _SOLVER, cancel) if len(seeds) else ():
                manifolds.append(
                    Manifold(
                        point.label, direction < 0, model.variables, np.vstack([point.vector, path.states])[::direction]
                    )
                )
    return manifolds
