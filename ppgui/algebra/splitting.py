"""Splits polynomial equations into simpler, disjoint cases, as one does by hand: factor, then substitute."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ppgui.algebra.rational import (
    Polynomial,
    Quotient,
    coefficients_in,
    fraction,
    irreducible_factors,
    variables_in,
)
from ppgui.model.model import Interval

# With more unknowns, a pivot that may vanish swells the other equations more than it saves.
_FEW_UNKNOWNS = 3


@dataclass(frozen=True)
class Case:
    """The points where all `equations` vanish, none of `nonzero` does, and the `solved` variables have their values."""

    equations: tuple[Polynomial, ...]
    nonzero: tuple[Polynomial, ...]
    solved: tuple[tuple[int, Quotient], ...] = ()  # each in terms of later ones and of the unknowns

    def unknowns(self, size: int) -> list[int]:
        return sorted(set(range(size)) - {variable for variable, _ in self.solved})


class _Pivot(NamedTuple):
    cost: tuple[bool, int, int]
    equation: Polynomial
    variable: int
    rest: Polynomial
    coefficient: Polynomial
    may_vanish: bool


def split(case: Case, domain: Sequence[Interval]) -> Iterator[Case]:
    """Cases with irreducible equations that together hold the same points of the domain."""
    waiting = [case]
    while waiting:
        case = waiting.pop()
        if any(guard.is_zero() for guard in case.nonzero):
            continue
        guards = _distinct([factor for guard in case.nonzero for factor in irreducible_factors(guard)])
        case = replace(case, nonzero=guards)
        choices = [_live_factors(equation, case, domain) for equation in case.equations if not equation.is_zero()]
        if not all(choices):
            continue
        settled = _distinct([factors[0] for factors in choices if len(factors) == 1])
        open_choices = [factors for factors in choices if not any(factor in settled for factor in factors)]
        case = replace(case, equations=(*settled, *map(_product, open_choices)))
        simpler = _simpler(case, settled, open_choices, domain)
        if simpler is None:
            yield case
        else:
            waiting += simpler


def _simpler(
    case: Case, settled: tuple[Polynomial, ...], choices: list[list[Polynomial]], domain: Sequence[Interval]
) -> list[Case] | None:
    def instead_of(equation: Polynomial, *new: Polynomial) -> Case:
        return replace(case, equations=(*(each for each in case.equations if each != equation), *new))

    for equation in settled:
        if len(equation) > 1 and (terms := _terms_of_one_sign(equation, domain)):
            return [instead_of(equation, *terms)]
    pivot = min(_pivots(settled, case, domain), default=None, key=lambda pivot: pivot.cost)
    if choices and not (pivot and pivot.coefficient.is_constant()):
        factors = sorted(min(choices, key=lambda factors: sum(map(len, factors))), key=len)
        return [
            replace(instead_of(_product(factors), factor), nonzero=(*case.nonzero, *factors[:position]))
            for position, factor in enumerate(factors)
        ]
    if pivot is None:
        return None
    cases = [instead_of(pivot.equation, pivot.coefficient, pivot.rest)] if pivot.may_vanish else []
    value = Quotient.of(-pivot.rest, pivot.coefficient)
    if not _is_outside(value, domain[pivot.variable]):
        equations = (_substituted(each, pivot.variable, value) for each in instead_of(pivot.equation).equations)
        nonzero = (_substituted(each, pivot.variable, value) for each in (*case.nonzero, pivot.coefficient))
        cases.append(Case(tuple(equations), tuple(nonzero), (*case.solved, (pivot.variable, value))))
    return cases


def _distinct(polynomials: list[Polynomial]) -> tuple[Polynomial, ...]:
    return tuple(each for position, each in enumerate(polynomials) if each not in polynomials[:position])


def _product(factors: list[Polynomial]) -> Polynomial:
    return factors[0] if len(factors) == 1 else factors[0] * _product(factors[1:])


def _terms_of_one_sign(polynomial: Polynomial, domain: Sequence[Interval]) -> list[Polynomial]:
    """The terms, if no two can cancel in the domain, so that the sum vanishes only where they all do."""
    if len({coefficient > 0 for coefficient in polynomial.coeffs()}) > 1:
        return []
    if any(power % 2 and domain[index].low < 0 for each in polynomial.monoms() for index, power in enumerate(each)):
        return []
    return [polynomial.context().from_dict({powers: 1}) for powers in polynomial.monoms()]


def _live_factors(polynomial: Polynomial, case: Case, domain: Sequence[Interval]) -> list[Polynomial]:
    """The irreducible factors that are not plainly nonzero."""
    generators = polynomial.context().gens()

    def is_nonzero(term: Polynomial) -> bool:
        return all(generators[index] in case.nonzero or not domain[index].holds(0) for index in variables_in(term))

    return [
        factor
        for factor in irreducible_factors(polynomial)
        if factor not in case.nonzero and not any(map(is_nonzero, _terms_of_one_sign(factor, domain)))
    ]


def _pivots(equations: Sequence[Polynomial], case: Case, domain: Sequence[Interval]) -> Iterator[_Pivot]:
    has_few = len(variables_in(*case.equations)) <= _FEW_UNKNOWNS
    highest = [max(degrees) for degrees in zip(*(each.degrees() for each in case.equations), strict=True)]
    for equation in equations:
        for variable, degree in enumerate(equation.degrees()):
            if degree == 1:
                rest, coefficient = coefficients_in(equation, variable)
                may_vanish = not coefficient.is_constant() and bool(_live_factors(coefficient, case, domain))
                if has_few or not may_vanish or len(case.equations) == 1:
                    growth = (equation.total_degree() - 1) * highest[variable]
                    cost = (may_vanish, int(growth), len(equation) * len(domain) - variable)
                    yield _Pivot(cost, equation, variable, rest, coefficient, may_vanish)


def _is_outside(value: Quotient, interval: Interval) -> bool:
    if not (value.top.is_constant() and value.bottom.is_one()):
        return False
    return not interval.low <= (0 if value.top.is_zero() else fraction(value.top.coeffs()[0])) <= interval.high


def _substituted(polynomial: Polynomial, variable: int, value: Quotient) -> Polynomial:
    """The polynomial at the value, cleared of the denominator."""
    if polynomial.degrees()[variable] <= 0:
        return polynomial
    *lower, total = coefficients_in(polynomial, variable)
    scale = value.bottom
    for coefficient in reversed(lower):
        total = total * value.top + coefficient * scale
        scale *= value.bottom
    return total
