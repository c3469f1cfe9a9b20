"""The whole bifurcation diagram for one parameter."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ppgui import numerals
from ppgui.analysis.continuation.cycle_branches import CycleBranches
from ppgui.analysis.continuation.equilibrium_branches import EquilibriumBranches
from ppgui.analysis.continuation.results import Diagram, SpecialPoint
from ppgui.analysis.equilibria import find_equilibria, require_autonomous
from ppgui.analysis.fates.survey import survey
from ppgui.cancel import NEVER, Cancel
from ppgui.errors import InputError
from ppgui.model.model import Model, position_of
from ppgui.model.names import display
from ppgui.model.project import Span

INITIALS = {
    "fold": "F",
    "branch-point": "BP",
    "hopf": "H",
    "cycle-fold": "FC",
    "period-doubling": "PD",
    "torus": "T",
    "cycle-branch-point": "BC",
    "homoclinic": "L",
}
_SURVEYED_SHARES = (0.1037, 0.3713, 0.6389, 0.9071)


def bifurcations(model: Model, vary: Mapping[str, tuple[float, float]], *, cycles: bool = False) -> Diagram:
    """Every branch of equilibria, and if asked of cycles, as the parameter in `vary` goes over its range."""
    name = only_name(vary)
    *_, last = diagrams(model, name, vary[name], cycles, NEVER)
    return last


def only_name(vary: Mapping[str, object]) -> str:
    if len(vary) != 1:
        raise InputError("Vary one parameter.")
    return next(iter(vary))


def checked_range(model: Model, name: str, span: Span) -> tuple[str, Span]:
    name = model.parameter_names[position_of(name, model.parameter_names, "parameter")]
    low, high = map(float, span)
    if not 1e-9 * max(abs(low), abs(high)) < high - low < math.inf:
        raise InputError(f"The range of {name} must go from a lower finite number to a higher one.")
    return name, (low, high)


def diagrams(model: Model, name: str, span: Span, with_cycles: bool, cancel: Cancel) -> Iterator[Diagram]:
    """The diagram as it grows. Only the last has notes."""
    name, span = checked_range(model, name, span)
    require_autonomous(model)
    resting = EquilibriumBranches(model, name, span, cancel)
    empty = Diagram(model.variables, {name: span})

    def so_far(moving: CycleBranches | None = None) -> Diagram:
        points = [event.point for event in resting.events] + (moving.points if moving else [])
        return replace(
            empty, points=labelled(points), branches=(*resting.branches, *(moving.branches if moving else ()))
        )

    yield from (so_far() for _ in resting.grow())
    moving = CycleBranches(resting.bounds, resting.events, cancel) if with_cycles and len(model.variables) > 1 else None
    if moving:
        yield from (so_far(moving) for _ in moving.grow_from_hopf_points())
        for share in _SURVEYED_SHARES:  # for cycles that no Hopf point in the range leads to
            value = numerals.rounded_to(span[0] + share * (span[1] - span[0]), 1e-4 * (span[1] - span[0]))
            try:
                fixed = model.with_parameters({name: value})
            except InputError:
                continue
            for cycle in survey(fixed, find_equilibria(fixed, {}, 1.0, cancel), cancel, with_exponents=False).cycles:
                yield from (so_far(moving) for _ in moving.grow_from(cycle.orbit, value))
    diagram = so_far(moving)
    yield replace(diagram, notes=(*resting.notes, *(moving.notes if moving else ())))


def labelled(points: list[SpecialPoint]) -> tuple[SpecialPoint, ...]:
    """In order of the parameter, and numbered where there are several of a type."""
    points = sorted(
        points,
        key=lambda point: [float(f"{value:.9g}") for value in (*point.parameters.values(), *point.state.values())],
    )
    totals, seen = Counter(point.type for point in points), Counter[str]()
    result = []
    for point in points:
        seen[point.type] += 1
        result.append(replace(point, label=INITIALS[point.type] + str(seen[point.type]) * (totals[point.type] > 1)))
    return tuple(result)


def verdict(diagram: Diagram) -> str:
    ((name, (low, high)),) = diagram.ranges.items()
    where = f"for {display(name)} from {numerals.number(low)} to {numerals.number(high)}"
    if not diagram.branches:
        return f"No isolated equilibrium was found {where}."
    count = len(diagram.points)
    return f"{count} bifurcation{'s' * (count > 1)} found {where}." if count else f"No bifurcation was found {where}."
