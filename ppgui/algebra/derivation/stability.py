"""The Jacobian at one family of equilibria, and the conditions under which all its eigenvalues lie to the left."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import combinations
from typing import Any

from ppgui.algebra.derivation.conditions import has_variables, inequality, is_impossible, simplest, together, written
from ppgui.algebra.derivation.results import Block, Condition, Rows, Test
from ppgui.algebra.derivation.signs import Signed, Signs
from ppgui.algebra.derivation.symbols import Sum, Symbols, total
from ppgui.algebra.derivation.writing import Writer, factored_length, joined, size_of
from ppgui.algebra.rational import Quotient, coefficients_in, determinant, ring_of

Matrix = list[list[Quotient]]
_LARGEST_BLOCK = 6
# In names and numbers, without variables and with. A longer formula is left in terms of the Jacobian's entries.
_LONGEST_CONDITION, _LONGEST_COEFFICIENT = (34, 17), (26, 14)
_MOST_TERMS = {1: 3000, 2: 1200, 3: 250, 4: 70}  # in a block's entries, for its conditions to be multiplied out


def characteristic(matrix: Sequence[Sequence[Any]], one: Any) -> list[Any]:
    """A₁ … Aₙ of det(λI - matrix)."""
    size, negated = len(matrix), [[-entry for entry in row] for row in matrix]
    return [
        reduce(
            lambda a, b: a + b,
            (
                determinant([[negated[i][j] for j in chosen] for i in chosen], one)
                for chosen in combinations(range(size), order)
            ),
        )
        for order in range(1, size + 1)
    ]


def lienard_chipart(coefficients: Sequence[Any], one: Any) -> list[Any]:
    """The quantities that are all positive exactly when all roots lie to the left. The last is the Hurwitz
    determinant of order n - 1, which vanishes at a Hopf point."""
    size, padded = len(coefficients), [one, *coefficients]

    def hurwitz(order: int) -> Any:
        places = [[2 * column - row + 1 for column in range(order)] for row in range(order)]
        return determinant([[padded[at] if 0 <= at <= size else one - one for at in row] for row in places], one)

    orders = range(size - 1, 0, -2)[::-1]
    plain = sorted({size, *range(1, size + 1, 2)} - set(orders[:1] if size % 2 == 0 else ()))
    return [
        *([padded[1]] if size > 2 and size % 2 == 0 else ()),
        *(padded[at] for at in plain),
        *(hurwitz(order) for order in orders if order > 1 or size == 2),
    ]


def diagonal_blocks(is_nonzero: Sequence[Sequence[bool]]) -> list[tuple[int, ...]]:
    """The sets of variables that all act on each other."""
    size = len(is_nonzero)
    reach = [{i, *(j for j in range(size) if is_nonzero[i][j])} for i in range(size)]
    for middle in range(size):
        for each in reach:
            each |= reach[middle] if middle in each else set()
    return sorted({tuple(j for j in sorted(reach[i]) if i in reach[j]) for i in range(size)})


@dataclass
class Linearisation:
    """`forms` are the same matrix written in several ways, which are equal at the equilibrium."""

    symbols: Symbols
    signs: Signs
    forms: list[Matrix]
    texts: Rows
    simplifies: bool
    definitions: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        size = len(self.texts)
        self._letter = self.symbols.problem.fresh("J", "M", "j", "N")
        self._is_nonzero = [
            [not any(form[i][j].is_zero() for form in self.forms) for j in range(size)] for i in range(size)
        ]
        self._stems = ["A", "B", "C", "D", "G", "H", "L", "Q"]
        self._needed: list[tuple[Signed | None, Condition]] = []
        self.blocks = [self._block(variables) for variables in diagonal_blocks(self._is_nonzero)]

    def _entry_name(self, row: int, column: int) -> str:
        return (
            f"{self._letter}{row + 1}{column + 1}" if len(self.texts) < 10 else f"{self._letter}{row + 11}{column + 11}"
        )

    def shown(self) -> Rows:
        """The matrix, with a name in place of each entry that has one."""
        return [
            [name if (name := self._entry_name(i, j)) in self.definitions else text for j, text in enumerate(row)]
            for i, row in enumerate(self.texts)
        ]

    def verdict(self) -> tuple[str, list[Condition]]:
        signs = [test.sign for block in self.blocks for test in block.tests]
        reduced = [signed for signed, _ in self._needed if signed]
        kept = together(self.symbols, reduced, self.signs)
        if -1 in signs or (0 not in signs and is_impossible(kept)):
            return "unstable", []
        if 0 in signs or not all(block.tests for block in self.blocks):
            return "undecided" if 0 in signs else "unknown", []
        conditions, rest = [], iter(kept)
        for signed, stated in self._needed:
            if (now := next(rest) if signed else None) or not signed:
                conditions.append(self._if_short(now) or stated)
        return "conditional" if conditions else "stable", list(dict.fromkeys(conditions))

    def _if_short(self, signed: Signed | None) -> Condition | None:
        if signed is None or signed.length > 30:
            return None
        condition = written(self.symbols, signed)
        return (
            condition if size_of(condition.formula) <= _LONGEST_CONDITION[has_variables(self.symbols, signed)] else None
        )

    def _block(self, variables: tuple[int, ...]) -> Block:
        size = len(variables)
        if size > _LARGEST_BLOCK:
            return Block(variables)
        parts = [[[form[i][j] for j in variables] for i in variables] for form in self.forms]
        parts = [
            part
            for part in parts
            if sum(len(entry) for row in part for entry in row)
            <= _MOST_TERMS.get(size, 0) * (self.simplifies or size == 1)
        ]
        polynomials = [characteristic(part, self.symbols.one) for part in parts]
        quantities = [lienard_chipart(each, self.symbols.one) for each in polynomials]
        coefficients, stated, routh = self._named(variables, polynomials)
        tests, last = [], None
        for position, condition in enumerate(stated):
            last = (
                simplest(self.symbols, [self.signs.reduced(each[position]) for each in quantities])
                if quantities
                else None
            )
            sign = last.sign if last and not last.factors else None
            reduced = self._if_short(last) if sign is None else None
            tests.append(Test(condition, sign, reduced))
            if sign is None:
                # Too long to print is still fit to reason with, but then its own statement must stay.
                self._needed.append((last if reduced else None, condition))
        if size == 2:
            tests.reverse()
        crossing = tests[0 if size == 2 else -1]
        can_cross = size > 1 and crossing.sign is None and all(test.sign in (None, 1) for test in tests)
        value = self._solved(last) if can_cross and crossing.reduced and last else None
        return Block(
            variables, tests, coefficients, routh, (crossing.reduced or crossing.stated) if can_cross else None, value
        )

    def _solved(self, signed: Signed) -> tuple[str, str] | None:
        """The equation solved for the first parameter in which it is linear."""
        symbols = self.symbols
        if len(signed.factors) == 1 and not has_variables(symbols, signed):
            for index, name in enumerate(
                symbols.names[symbols.size : symbols.size + len(symbols.problem.parameters)], symbols.size
            ):
                if signed.factors[0].degrees()[index] == 1:
                    rest, coefficient = coefficients_in(signed.factors[0], index)
                    return joined([(1, name)]), symbols.writer.text(Quotient.of(-rest, coefficient))
        return None

    def _named(
        self, variables: tuple[int, ...], polynomials: list[list[Quotient]]
    ) -> tuple[list[tuple[str, str]], list[Condition], Rows]:
        """The block's coefficients with names, the conditions in terms of those names, and Routh's table."""
        size, fresh = len(variables), self.symbols.problem.fresh
        if size == 1:
            text = self.texts[variables[0]][variables[0]]
            return [(f"{fresh('lambda', 'chi', 'zeta')}{variables[0] + 1}", text)], [Condition(text, "0")], []
        is_first_pair = size == 2 and not any(name in self.definitions for name in ("tr", "trace"))
        stem = fresh(*self._stems)
        self._stems = [each for each in self._stems if each != stem or is_first_pair]
        names = (
            [fresh("tr", "trace"), fresh("det", "determinant")]
            if is_first_pair
            else [f"{stem}{order}" for order in range(1, size + 1)]
        )
        turn = [-1 if is_first_pair and order == 0 else 1 for order in range(size)]
        by_entries = self._in_entries(variables)
        texts = []
        for order, side in enumerate(turn):
            values = [
                each[order] if side > 0 else -each[order]
                for each in polynomials
                if len(each[order]) <= 60 and factored_length(each[order]) <= 24
            ]
            direct = [
                (
                    size_of(text := self.symbols.writer.text(each)) / _LONGEST_COEFFICIENT[self.symbols.varies(each)],
                    text,
                )
                for each in values
            ]
            diagonal = [self.texts[i][i] for i in variables if self._is_nonzero[i][i]]
            if side < 0 and len(diagonal) == 1:
                direct = [(0, diagonal[0])]
            length, shortest = min(direct, default=(2, ""))
            texts.append(shortest if length <= 1 else "")
        if not all(texts):
            texts = [
                text if 0 < size_of(text) < 8 else by_entries(order, side)
                for order, (side, text) in enumerate(zip(turn, texts, strict=True))
            ]
        self.definitions |= zip(names, texts, strict=True)
        ring, writer = ring_of(size), Writer(names, [1.0] * size, 0)
        generators = [side * generator for side, generator in zip(turn, ring.gens(), strict=True)]
        stated = [inequality(writer.terms(each)) for each in lienard_chipart(generators, ring.constant(1))]
        return list(zip(names, texts, strict=True)), stated, _routh_table(ring, writer) if 2 < size < 6 else []

    def _in_entries(self, variables: tuple[int, ...]) -> Callable[[int, int], str]:
        places = [(i, j) for i in variables for j in variables if self._is_nonzero[i][j]]
        ring, names = ring_of(len(places)), [self._entry_name(*place) for place in places]
        entries = dict(zip(places, ring.gens(), strict=True))
        coefficients = characteristic(
            [[entries.get((i, j), ring.constant(0)) for j in variables] for i in variables], ring.constant(1)
        )

        def text(order: int, side: int) -> str:
            self.definitions |= {name: self.texts[i][j] for name, (i, j) in zip(names, places, strict=True)}
            return Writer(names, [1.0] * len(names), 0).text(side * coefficients[order])

        return text


def _routh_table(ring: Any, writer: Writer) -> Rows:
    size, zero = ring.nvars(), Quotient.of(ring.constant(0))
    padded = [Quotient.of(each) for each in (ring.constant(1), *ring.gens())] + [zero] * 2
    rows = [padded[0::2][: size // 2 + 1], padded[1::2][: size // 2 + 1]]
    while len(rows) <= size:
        above, below = rows[-2:]
        rows.append(
            [*((below[0] * a - above[0] * b) / below[0] for a, b in zip(above[1:], below[1:], strict=True)), zero]
        )
    return [[writer.text(entry) for entry in row] for row in rows]


def entry_forms(
    symbols: Symbols, ways: Sequence[Sum], at_family: Callable[[Quotient], Quotient | None]
) -> tuple[Quotient, Quotient | None, str]:
    """One entry: in the variables, with their values put in, and as text. Of equal `ways`, a later one is preferred."""
    texts = [symbols.text(way) for way in ways]
    best = min(range(len(ways)), key=lambda index: size_of(texts[index]) - 2.5 * index)
    values = [at_family(term) for term in ways[best]]
    known = [value for value in values if value is not None]
    if len(known) < len(values):
        return total(ways[best]), None, texts[best]
    if (
        sum(map(len, known)) <= 60
        and min(sum(map(factored_length, known)), factored_length(total(known))) <= size_of(texts[best]) + 7
    ):
        explicit = symbols.text(symbols.gathered(known))
        if size_of(explicit) <= size_of(texts[best]) + (0 if symbols.varies(*known) else 7):
            return total(ways[best]), total(known), explicit
    return total(ways[best]), total(known), texts[best]
