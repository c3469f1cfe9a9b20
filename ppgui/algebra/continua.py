"""Cases with infinitely many complex points: is there a real curve or surface of them in the domain?"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice
from typing import Any

from flint import fmpq

from ppgui.algebra.cells import cell_samples, projection
from ppgui.algebra.points import Point, bounds, points_of
from ppgui.algebra.rational import Polynomial, Quotient, Ring, determinant, quotient_at, rational, variables_in
from ppgui.algebra.splitting import Case
from ppgui.model.model import Interval

_GUESSES = 30


class Undecided(Exception):
    """These methods can neither find a real continuum nor rule one out."""


@dataclass(frozen=True)
class Piece:
    """A case, with every variable in terms of its unknowns."""

    case: Case
    coordinates: list[Quotient]
    domain: Sequence[Interval]

    @staticmethod
    def of(case: Case, ring: Ring, domain: Sequence[Interval]) -> "Piece":
        coordinates = [Quotient.of(generator) for generator in ring.gens()]
        for variable, value in reversed(case.solved):
            for other, _ in case.solved:
                value = value.substituted(other, coordinates[other])
            coordinates[variable] = value
        return Piece(case, coordinates, domain)

    @property
    def unknowns(self) -> list[int]:
        return self.case.unknowns(len(self.domain))

    @property
    def dimension(self) -> int:
        return max(1, len(self.unknowns) - len(self.case.equations))

    @property
    def conditions(self) -> list[Polynomial]:
        """Polynomials in all the variables that vanish on it."""
        generators = self.coordinates[0].top.context().gens()
        solved = [
            (generators[index], self.coordinates[index]) for index, _ in sorted(self.case.solved, key=lambda s: s[0])
        ]
        return [*(variable * value.bottom - value.top for variable, value in solved), *self.case.equations]

    def vanishes(self, polynomial: Polynomial) -> bool:
        """True only if the polynomial is zero all over it."""
        top = quotient_at(polynomial, self.coordinates).top
        return bool(top.is_zero() or any((top % equation).is_zero() for equation in self.case.equations))

    def holds_point(self, point: Point) -> bool:
        is_defined = all(point.value(value.bottom) for value in self.coordinates)
        return is_defined and not any(map(point.value, self.conditions))

    def holds_piece(self, other: "Piece") -> bool:
        is_defined = not any(other.vanishes(value.bottom) for value in self.coordinates)
        return is_defined and all(map(other.vanishes, self.conditions))

    @property
    def walls(self) -> list[Polynomial]:
        """Polynomials that vanish where it meets the edge of the domain, unless it lies along that edge."""
        pairs = zip(self.coordinates, self.domain, strict=True)
        walls = [value.top - value.bottom * end for value, interval in pairs for end, _, _ in bounds(interval)]
        return [wall for wall in walls if not self.vanishes(wall)]


def is_continuum(piece: Piece) -> bool:
    """Whether it has a point about which, by the implicit function theorem, it is a real curve or surface.

    If not, all its real points in the domain are in `remainders`.
    """
    equations, unknowns = piece.case.equations, piece.unknowns
    choices = list(islice(combinations(variables_in(*equations)[::-1], len(equations)), 10))
    random_numbers = random.Random(0)
    for dependent in choices if len(equations) < len(unknowns) else ():
        for _ in range(_GUESSES):
            sample = {i: _guess(piece.domain[i], random_numbers) for i in unknowns if i not in dependent}
            if _has_regular_point(piece, sample, dependent):
                return True
    if len(equations) > 1:
        raise Undecided
    (dependent, *_), polynomials = choices, [*equations, *piece.case.nonzero, *piece.walls]
    for variable in dependent:
        polynomials = projection(polynomials, variable)
    samples = cell_samples(polynomials, [index for index in unknowns if index not in dependent])
    return any(_has_regular_point(piece, sample, dependent) for sample in samples)


def remainders(piece: Piece) -> Iterator[Case]:
    """Disjoint cases for where it meets the edge of the domain, and for its singular points."""
    case = piece.case
    for wall in piece.walls:
        yield replace(case, equations=(*case.equations, wall))
        case = replace(case, nonzero=(*case.nonzero, wall))
    for equation in case.equations:
        yield replace(case, equations=(equation, *(equation.derivative(index) for index in piece.unknowns)))


def _guess(interval: Interval, random_numbers: random.Random) -> Any:
    size = fmpq(random_numbers.randint(1, 97), 98)
    if interval.low > -math.inf and interval.high < math.inf:
        return rational(interval.low) + size * (rational(interval.high) - rational(interval.low))
    end, side, _ = next(bounds(interval), (0, random_numbers.choice((1, -1)), False))
    return end + side * size * fmpq(10) ** random_numbers.choice((-2, -1, 0, 0, 0, 1, 1, 2, 4))


def _has_regular_point(piece: Piece, sample: dict[int, Any], dependent: Sequence[int]) -> bool:
    case, ring = piece.case, piece.coordinates[0].top.context()
    slopes = [[equation.derivative(index).subs(sample) for index in dependent] for equation in case.equations]
    guards = [guard.subs(sample) for guard in (*case.nonzero, *piece.walls)] + [determinant(slopes, ring.constant(1))]
    if any(guard.is_zero() for guard in guards):
        return False
    equations = tuple(equation.subs(sample) for equation in case.equations)
    fixed = tuple((index, Quotient.of(ring.constant(value))) for index, value in sample.items())
    return bool(points_of(Case(equations, tuple(guards), (*case.solved, *fixed)), piece.domain))
