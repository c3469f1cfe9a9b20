"""Writes polynomials as briefly as a person would: factored, collected, and with sums that belong together kept so."""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, permutations

from ppgui.algebra.rational import Polynomial, Quotient, coefficients_in, fraction, value_at, variables_in
from ppgui.model.scalars import spelled

Term = tuple[int, str]  # a sign, and the text of a product
Powers = list[tuple[Polynomial, int]]
_THOROUGH, _LONGEST = 9, 500  # terms


def size_of(text: str) -> int:
    """How many names and numbers it has."""
    return len(re.findall(r"(?<!\^)\b[\w.]+", text))


def factored_length(value: Quotient) -> int:
    """The terms of its factors: a quick guide to how long it will be."""
    return sum(len(factor) for part in (value.top, value.bottom) for factor, _ in part.factor()[1])


def _size(terms: Sequence[Term]) -> float:
    """A number counts for less than a name, which makes d*(1 + a) shorter than d + a*d."""
    return sum(
        size_of(text) + 0.3 * text.count("(") - 0.5 * len(re.findall(r"(?<![\^\w.])\d", text)) for _, text in terms
    )


def _is_one_bracket(text: str) -> bool:
    depths = accumulate({"(": 1, ")": -1}.get(character, 0) for character in text[:-1])
    return text.startswith("(") and all(depths)


def joined(terms: Sequence[Term]) -> str:
    """Starting with a positive term if there is one."""
    terms = [
        (sign, text[1:-1] if sign > 0 and _is_one_bracket(text) and text[1] != "-" else text) for sign, text in terms
    ]
    first = next((index for index, (sign, _) in enumerate(terms) if sign > 0), 0)
    text = "".join(
        f" {'+' if sign > 0 else '-'} {each}"
        for sign, each in (*terms[first : first + 1], *terms[:first], *terms[first + 1 :])
    )
    return "-" + text[3:] if text.startswith(" -") else text[3:] or "0"


def bracketed(text: str) -> str:
    return text if re.fullmatch(r"[\w.]+", text) or _is_one_bracket(re.sub(r"^\w+", "", text)) else f"({text})"


class Writer:
    """The first `size` generators are variables. A bracket is turned so as to be positive at `values`."""

    def __init__(self, names: Sequence[str], values: Sequence[float], size: int) -> None:
        self._names, self._values, self._size = names, values, size
        self._known: dict[str, list[Term]] = {}
        self._lumped: dict[tuple[int, str], Writer] = {}

    def text(self, value: Polynomial | Quotient) -> str:
        return joined(self.quotient(value) if isinstance(value, Quotient) else self.terms(value))

    def quotient(self, value: Quotient) -> list[Term]:
        if value.bottom.is_one():
            return self.terms(value.top)
        (top, above), (bottom, below) = value.top.factor(), value.bottom.factor()
        return [self.product(fraction(top / bottom), [*above, *((factor, -power) for factor, power in below)])]

    def amount(self, value: Quotient) -> str:
        """For what ought to be positive: a minus sign goes into a bracket that has variables, if there is one."""
        (top, above), (bottom, below) = value.top.factor(), value.bottom.factor()
        powers = [*above, *((factor, -power) for factor, power in below)]
        mixed = [factor for factor, power in powers if power % 2 and len({each > 0 for each in factor.coeffs()}) > 1]
        turnable = [factor for factor in mixed if variables_in(factor)[0] < self._size]
        terms = self.quotient(value)
        return joined(
            [self.product(fraction(top / bottom), powers, turnable[-1])]
            if turnable and len(terms) == 1 and terms[0][0] < 0
            else terms
        )

    def terms(self, polynomial: Polynomial) -> list[Term]:
        key = str(polynomial)
        if key not in self._known:
            self._known[key] = min(self._ways(polynomial), key=_size)
        return self._known[key]

    def product(self, number: Fraction, powers: Powers, turned_round: Polynomial | None = None) -> Term:
        """Of irreducible factors; a negative power divides."""
        above: list[str] = []
        below: list[str] = []
        turned = [
            (self._oriented(factor) * (-1 if factor is turned_round else 1), factor, power) for factor, power in powers
        ]
        for side, factor, power in sorted(turned, key=lambda each: self._place(each[1])):
            number *= side ** abs(power)
            text = self._names[variables_in(factor)[0]] if len(factor) == 1 else joined(self.terms(side * factor))
            text = text if len(factor) == 1 and abs(power) == 1 else bracketed(text)
            (above if power > 0 else below).append(text + f"^{abs(power)}" * (abs(power) > 1))
        size = abs(number)
        decimal = spelled(size)
        if size.denominator > 20 and "/" not in decimal and "e" not in decimal:
            above.insert(0, decimal)
        else:
            above[:0] = [str(size.numerator)] * (size.numerator != 1 or not above)
            below[:0] = [str(size.denominator)] * (size.denominator != 1)
        divisor = "" if not below else f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})"
        return (1 if number > 0 else -1), "*".join(above) + divisor

    def _place(self, factor: Polynomial) -> tuple[bool, bool, int, list[int]]:
        """Parameters before variables, and of each, names before brackets."""
        indices = variables_in(factor)
        return indices[0] < self._size, len(factor) > 1 or self._names[indices[0]].startswith("("), len(factor), indices

    def _oriented(self, factor: Polynomial) -> int:
        if len(factor) == 1:
            return 1
        signs = {coefficient > 0 for coefficient in factor.coeffs()}
        if len(signs) == 1:
            return 1 if signs.pop() else -1
        # Where there are variables, it is to be positive while they are small.
        small = [1e-9] * self._size + list(self._values[self._size :])
        try:
            return -1 if value_at(factor, small, lambda value: float(fraction(value))) < 0 else 1
        except OverflowError:
            return 1

    def _expanded(self, polynomial: Polynomial) -> list[Term]:
        generators = polynomial.context().gens()
        ordered = sorted(polynomial.terms(), key=lambda term: (sum(term[0][: self._size]), sum(term[0])))
        return [
            self.product(
                fraction(value), [(generators[index], int(power)) for index, power in enumerate(powers) if power]
            )
            if sum(powers) != 1 or abs(value) != 1
            else (1 if value > 0 else -1, self._names[powers.index(1)])
            for powers, value in ordered
        ]

    def _ways(self, polynomial: Polynomial) -> Iterator[list[Term]]:
        if not 1 < len(polynomial) <= _LONGEST:
            yield self._expanded(polynomial)
            return
        number, powers = polynomial.factor()
        if len(powers) > 1 or powers[0][1] > 1:
            yield [self.product(fraction(number), powers)]
            return
        if abs(number) != 1:
            yield [self.product(fraction(number), powers)]
        yield self._expanded(polynomial)
        if len(polynomial) == 2:
            return
        if lumped := self._with_lump(polynomial):
            yield lumped
            return
        gains = polynomial.context().from_dict({powers: value for powers, value in polynomial.terms() if value > 0})
        if 0 < len(gains) < len(polynomial) <= 20:
            yield [*self.terms(gains), *self.terms(polynomial - gains)]
        splits = sorted(self._splits(polynomial), key=lambda parts: sum(map(_rough_size, parts)))
        for parts in splits[: 4 if len(polynomial) <= _THOROUGH else 2 if len(polynomial) <= 20 else 1]:
            yield [term for part in parts for term in self.terms(part)]

    def _splits(self, polynomial: Polynomial) -> Iterator[list[Polynomial]]:
        """Ways to write it as a sum whose parts factor."""
        brackets: list[Polynomial] = []
        for index in variables_in(polynomial):
            generator, coefficients = polynomial.context().gen(index), coefficients_in(polynomial, index)
            yield [each * generator**power for power, each in enumerate(coefficients) if not each.is_zero()]
            if len(coefficients) > 2:
                yield [coefficients[0], polynomial - coefficients[0]]
            brackets += [each for each, _ in coefficients[-1].factor()[1] if len(each) > 1 and each not in brackets]
        for bracket in brackets:
            multiple = _multiples_within(polynomial, bracket)
            if len(multiple) > len(bracket):
                yield [polynomial - multiple, multiple]

    def _with_lump(self, polynomial: Polynomial) -> list[Term] | None:
        """If two parameters occur only as u + w*v, it is written as a polynomial in that sum."""
        ring = polynomial.context()
        slopes = {index: polynomial.derivative(index) for index in variables_in(polynomial) if index >= self._size}
        for u, v in permutations(slopes, 2):
            if len(slopes[u]) == len(slopes[v]) > 1:
                weight, rest = divmod(slopes[v], slopes[u])
                if (
                    rest.is_zero()
                    and not {u, v} & set(variables_in(weight))
                    and all(i >= self._size for i in variables_in(weight))
                    and weight.coeffs()[0] > 0
                ):
                    lump = ring.gen(u) + weight * ring.gen(v)
                    name = f"({joined(self._expanded(lump))})"
                    if (u, name) not in self._lumped:
                        names, values = list(self._names), list(self._values)
                        names[u], values[u] = name, value_at(lump, values, lambda value: float(fraction(value)))
                        self._lumped[u, name] = Writer(names, values, self._size)
                    return self._lumped[u, name].terms(polynomial.subs({v: 0}))
        return None


def _rough_size(polynomial: Polynomial) -> float:
    return sum(len(factor) * math.sqrt(factor.total_degree()) for factor, _ in polynomial.factor()[1]) or 1


def _multiples_within(polynomial: Polynomial, bracket: Polynomial) -> Polynomial:
    """The terms of `polynomial` that make up whole multiples of `bracket`."""
    ring, left = polynomial.context(), polynomial.to_dict()
    leading = ring.from_dict(dict([next(iter(bracket.terms()))]))
    for powers in list(left):
        if powers in left:
            multiple = dict((ring.from_dict({powers: left[powers]}) // leading * bracket).terms())
            if all(left.get(each) == value for each, value in multiple.items()):
                left = {each: value for each, value in left.items() if each not in multiple}
    return polynomial - ring.from_dict(left)
