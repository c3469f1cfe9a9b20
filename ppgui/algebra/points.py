"""The real points of a case that lie in the domain."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq_poly

from ppgui.algebra.elimination import finite_solutions
from ppgui.algebra.number_field import Algebraic, RealRoot, real_roots
from ppgui.algebra.rational import Polynomial, rational, value_at
from ppgui.algebra.splitting import Case
from ppgui.model.model import Interval


@dataclass(frozen=True)
class Point:
    coordinates: list[Algebraic]
    root: RealRoot

    def value(self, polynomial: Polynomial) -> Algebraic:
        result: Algebraic = value_at(polynomial, self.coordinates, self.coordinates[0].constant)
        return result


def bounds(interval: Interval) -> Iterator[tuple[Any, int, bool]]:
    """Each finite end, the sign of the values inside relative to it, and whether the end itself is left out."""
    if interval.low > -math.inf:
        yield rational(interval.low), 1, interval.open_low
    if interval.high < math.inf:
        yield rational(interval.high), -1, interval.open_high


def points_of(case: Case, domain: Sequence[Interval]) -> list[Point] | None:
    """None if the case has infinitely many complex points."""
    unknowns = case.unknowns(len(domain))
    rational_zero = Algebraic(fmpq_poly(), fmpq_poly([0, 1]))
    solutions = finite_solutions(case.equations, case.nonzero, unknowns) if unknowns else [[rational_zero]]
    if solutions is None:
        return None
    points = []
    for solution in solutions:
        known, constant = dict(zip(unknowns, solution, strict=False)), solution[0].constant
        coordinates = [known.get(index, constant(0)) for index in range(len(domain))]
        roots = real_roots(solution[0].modulus)
        if roots and all(value_at(guard, coordinates, constant) for guard in case.nonzero):
            for variable, value in reversed(case.solved):
                top, bottom = (value_at(part, coordinates, constant) for part in (value.top, value.bottom))
                coordinates[variable] = top / bottom
            points += [Point(coordinates, root) for root in roots if _is_inside(coordinates, root, domain)]
    return points


def _is_inside(coordinates: list[Algebraic], root: RealRoot, domain: Sequence[Interval]) -> bool:
    return all(
        root.sign(value - value.constant(end)) * side >= is_open
        for value, interval in zip(coordinates, domain, strict=True)
        for end, side, is_open in bounds(interval)
    )
