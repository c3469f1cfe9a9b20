"""Splits polynomial equations into simpler, disjoint cases, as one does by hand: factor, then substitute."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ppgui.algebra.rational import (
    Polynomial,
    Quotient,
    cleared,
    coefficients_in,
    fraction,
    irreducible_factors,
    pseudo_remainder,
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
    cost: tuple[bool, bool, int, int]
    equation: Polynomial
    variable: int
    rest: Polynomial
    coefficient: Polynomial
    may_vanish: bool


@dataclass(frozen=True)
class Symbolic:
    """Only the first `size` generators are unknowns. The rest are parameters, between which no relation holds."""

    size: int
    last: int  # the unknown to eliminate last


def split(case: Case, domain: Sequence[Interval], symbolic: Symbolic | None = None) -> Iterator[Case]:
    """Cases with irreducible equations that together hold the same points of the domain."""
    splitter, waiting = _Splitter(domain, symbolic), [case]
    while waiting:
        case = waiting.pop()
        if any(guard.is_zero() for guard in case.nonzero):
            continue
        guards = _distinct([factor for guard in case.nonzero for factor in irreducible_factors(guard)])
        case = replace(case, nonzero=guards)
        choices = [splitter.live_factors(equation, case) for equation in case.equations if not equation.is_zero()]
        if not all(choices):
            continue
        settled = _distinct([factors[0] for factors in choices if len(factors) == 1])
        open_choices = [factors for factors in choices if not any(factor in settled for factor in factors)]
        case = replace(case, equations=(*settled, *map(_product, open_choices)))
        simpler = splitter.simpler(case, settled, open_choices)
        if simpler is None:
            yield case
        else:
            waiting += simpler


def _instead_of(case: Case, equation: Polynomial, *new: Polynomial) -> Case:
    return replace(case, equations=(*(each for each in case.equations if each != equation), *new))


class _Splitter:
    def __init__(self, domain: Sequence[Interval], symbolic: Symbolic | None) -> None:
        self._domain, self._symbolic = domain, symbolic
        self._size = symbolic.size if symbolic else len(domain)

    def _unknowns_in(self, *polynomials: Polynomial) -> list[int]:
        return [index for index in variables_in(*polynomials) if index < self._size]

    def simpler(
        self, case: Case, settled: tuple[Polynomial, ...], choices: list[list[Polynomial]]
    ) -> list[Case] | None:
        for equation in settled:
            if len(equation) > 1 and (terms := _terms_of_one_sign(equation, self._domain)):
                return [_instead_of(case, equation, *terms)]
        pivot = min(self._pivots(settled, case), default=None, key=lambda pivot: pivot.cost)
        if choices and not (pivot and not self._unknowns_in(pivot.coefficient)):
            factors = sorted(min(choices, key=lambda factors: sum(map(len, factors))), key=len)
            return [
                replace(_instead_of(case, _product(factors), factor), nonzero=(*case.nonzero, *factors[:position]))
                for position, factor in enumerate(factors)
            ]
        if pivot is None:
            return self._by_remainder(case, self._symbolic.last) if self._symbolic else None
        cases = [_instead_of(case, pivot.equation, pivot.coefficient, pivot.rest)] if pivot.may_vanish else []
        value = Quotient.of(-pivot.rest, pivot.coefficient)
        if not _is_outside(value, self._domain[pivot.variable]):
            equations = (cleared(each, pivot.variable, value) for each in _instead_of(case, pivot.equation).equations)
            nonzero = (cleared(each, pivot.variable, value) for each in (*case.nonzero, pivot.coefficient))
            cases.append(Case(tuple(equations), tuple(nonzero), (*case.solved, (pivot.variable, value))))
        return cases

    def _by_remainder(self, case: Case, last: int) -> list[Case] | None:
        """A step of Euclid's algorithm between two equations, where none is linear."""
        for variable in sorted(self._unknowns_in(*case.equations), key=lambda index: index == last):
            sharing = [each for each in case.equations if each.degrees()[variable] > 0]
            sharing = [
                each for each in sharing if min(self._unknowns_in(each), key=lambda index: index == last) == variable
            ]
            if len(sharing) > 1:
                lower, higher, *_ = sorted(sharing, key=lambda each: (each.degrees()[variable], len(each)))
                *rest, leading = coefficients_in(lower, variable)
                shorter = lower - leading * lower.context().gen(variable) ** len(rest)
                reduced = _instead_of(case, higher, pseudo_remainder(higher, lower, variable)[0])
                return [_instead_of(case, lower, leading, shorter), replace(reduced, nonzero=(*case.nonzero, leading))]
        return None

    def live_factors(self, polynomial: Polynomial, case: Case) -> list[Polynomial]:
        """The irreducible factors that are not plainly nonzero."""
        generators = polynomial.context().gens()

        def is_nonzero(term: Polynomial) -> bool:
            return all(generators[i] in case.nonzero or not self._domain[i].holds(0) for i in self._unknowns_in(term))

        return [
            factor
            for factor in irreducible_factors(polynomial)
            if factor not in case.nonzero
            and self._unknowns_in(factor)
            and not any(map(is_nonzero, _terms_of_one_sign(factor, self._domain)))
        ]

    def _pivots(self, equations: Sequence[Polynomial], case: Case) -> Iterator[_Pivot]:
        has_few = self._symbolic or len(variables_in(*case.equations)) <= _FEW_UNKNOWNS or len(case.equations) == 1
        highest = [max(degrees) for degrees in zip(*(each.degrees() for each in case.equations), strict=True)]
        for equation in equations:
            for variable, degree in enumerate(equation.degrees()[: self._size]):
                if degree == 1:
                    rest, coefficient = coefficients_in(equation, variable)
                    may_vanish = not coefficient.is_constant() and bool(self.live_factors(coefficient, case))
                    if has_few or not may_vanish:
                        is_kept = bool(
                            self._symbolic
                            and variable == self._symbolic.last
                            and self._unknowns_in(equation) != [variable]
                        )
                        growth = int((equation.total_degree() - 1) * highest[variable])
                        cost = (is_kept, may_vanish, growth, len(equation) * self._size - variable)
                        yield _Pivot(cost, equation, variable, rest, coefficient, may_vanish)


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


def _is_outside(value: Quotient, interval: Interval) -> bool:
    if not (value.top.is_constant() and value.bottom.is_one()):
        return False
    return not interval.low <= (0 if value.top.is_zero() else fraction(value.top.coeffs()[0])) <= interval.high
