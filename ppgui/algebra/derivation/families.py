"""One case of the equilibrium equations as families: their coordinates, and when they exist."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from ppgui.algebra.continua import Piece
from ppgui.algebra.derivation.conditions import has_variables, is_impossible, together
from ppgui.algebra.derivation.results import Root
from ppgui.algebra.derivation.signs import Branch, Signed, Signs
from ppgui.algebra.derivation.symbols import Symbols
from ppgui.algebra.derivation.writing import bracketed, factored_length, joined, size_of
from ppgui.algebra.rational import Polynomial, Quotient, coefficients_in, fraction, pseudo_remainder, variables_in

Limit = tuple[int, int, Quotient]  # a variable; 1 for a lower limit or -1 for an upper; and its value
_MOST_WORK = 200_000


@dataclass
class Solution:
    """A case in which each unknown that is left has one equation of its own."""

    symbols: Symbols
    piece: Piece
    branches: tuple[Branch, ...]
    root: tuple[int, Polynomial] | None  # the unknown whose equation is above the second degree

    @property
    def zeros(self) -> tuple[int, ...]:
        return tuple(index for index in range(self.symbols.size) if self.piece.coordinates[index].is_zero())

    def at(self, value: Quotient) -> Quotient:
        """With the solved variables put in."""
        for variable, _ in self.piece.case.solved:
            value = value.substituted(variable, self.piece.coordinates[variable])
        return self.shortened(value) if self.piece.case.equations and len(value) <= 400 else value

    def at_if_small(self, value: Quotient) -> Quotient | None:
        work = len(value)
        for variable, _ in self.piece.case.solved:
            degree = max(value.top.degrees()[variable], value.bottom.degrees()[variable], 0)
            work *= max(1, len(self.piece.coordinates[variable]) // 2) ** int(degree)
        return self.at(value) if work <= _MOST_WORK else None

    def shortened(self, value: Quotient) -> Quotient:
        """With each factor reduced by the unknowns' own equations, where that makes it shorter."""
        for equation in self.piece.case.equations:
            variable = variables_in(equation)[0]
            (top, above), (bottom, below) = (
                pseudo_remainder(part, equation, variable) for part in (value.top, value.bottom)
            )
            whole = Quotient.of(top * below, bottom * above)
            if whole.is_zero():
                return whole
            for is_top in (True, False):
                for factor, power in (value.top if is_top else value.bottom).factor()[1]:
                    if factor.degrees()[variable] >= equation.degrees()[variable]:
                        remainder, multiplier = pseudo_remainder(factor, equation, variable)
                        ratio = Quotient.of(remainder**power, (multiplier * factor) ** power)
                        other = value * ratio if is_top else value / ratio
                        value = other if factored_length(other) < factored_length(value) else value
            value = whole if factored_length(whole) < factored_length(value) else value
        return value

    def existence(self, limits: Sequence[Limit]) -> tuple[list[Signed], Signs] | None:
        """The conditions for it to be real and in the domain, and all that is then known; None if it never is."""
        symbols, unknowns = self.symbols, [variables_in(each)[0] for each in self.piece.case.equations]
        bare = replace(symbols.signs(), branches=self.branches)
        populations = {variable for variable, side, value in limits if side > 0 and bare.of(value) in (0, 1)} - set(
            self.zeros
        )
        rooted = replace(bare, positive=bare.positive | populations.intersection(unknowns))
        own: list[Signed] = []
        others: list[Signed] = []
        for variable, side, value in limits:
            room = self.at(symbols.generator(variable) - value)
            if not room.is_zero():
                is_own = variable in unknowns and side > 0
                (own if is_own else others).append((bare if is_own else rooted).reduced(room) * Signed(side))
        others = [each for each in together(symbols, others, rooted.given(own)) if each]
        # That a root is positive may not be shown from what was simplified by assuming so.
        plain = [each for each in others if not has_variables(symbols, each)]
        own = [each for each in together(symbols, own, bare.given(plain)) if each]
        given = bare.given([each for each in (*plain, *own) if not has_variables(symbols, each)])
        real = [given.reduced(branch.discriminant) for branch in self.branches if given.of(branch.a * branch.c) != -1]
        conditions = [
            each for each in (*plain, *real, *own, *(each for each in others if each not in plain)) if each != Signed(1)
        ]
        if is_impossible(conditions):
            return None
        return conditions, replace(bare, positive=bare.positive | populations).given(conditions)

    def state(self, signs: Signs) -> dict[str, str]:
        symbols, names = self.symbols, self.symbols.names
        state = {names[branch.variable]: _closed_form(symbols, branch, signs) for branch in self.branches}
        state |= {names[self.root[0]]: names[self.root[0]]} if self.root else {}
        solved = dict(self.piece.case.solved)
        for variable in reversed(solved):
            texts = [symbols.writer.amount(self.at(symbols.generator(variable)))]
            if symbols.varies(value := solved[variable]):
                for zero in self.zeros:
                    value = value.substituted(zero, symbols.zero)
                texts.append(symbols.writer.amount(value))
            # In terms of the coordinates before it, if that is much shorter.
            state[names[variable]] = texts[-1] if size_of(texts[-1]) + 3 < 0.75 * size_of(texts[0]) else texts[0]
        return state

    def polynomial(self, signs: Signs) -> Root | None:
        if self.root is None:
            return None
        variable, equation = self.root
        coefficients = [Quotient.of(each) for each in reversed(coefficients_in(equation, variable))]
        if (signs.of(coefficients[0]) or self.symbols.writer.quotient(coefficients[0])[0][0]) < 0:
            coefficients = [-each for each in coefficients]
        return Root(
            self.symbols.names[variable],
            [self.symbols.writer.text(each) for each in coefficients],
            [signs.of(each) for each in coefficients],
        )

    def quadratics(self) -> list[str]:
        texts = []
        for branch in self.branches:
            name, terms = self.symbols.names[branch.variable], []
            for value, power in ((branch.a, f"{name}^2"), (branch.b, name), (branch.c, "")):
                parts = self.symbols.writer.quotient(value)
                sign, text = parts[0] if len(parts) == 1 else (1, f"({joined(parts)})")
                terms += (
                    [] if not parts else parts if not power else [(sign, power if text == "1" else f"{text}*{power}")]
                )
            texts.append(joined(terms))
        return texts


def solutions(symbols: Symbols, piece: Piece) -> Iterator[Solution]:
    """One for each choice of sign before each square root."""
    equations = {variables_in(each)[0]: each for each in piece.case.equations}
    quadratics = {variable: each for variable, each in equations.items() if each.degrees()[variable] == 2}
    root = next(((variable, each) for variable, each in equations.items() if variable not in quadratics), None)
    for sides in product((-1, 1), repeat=len(quadratics)):
        branches = (_branch(symbols, *each, side) for each, side in zip(quadratics.items(), sides, strict=True))
        yield Solution(symbols, piece, tuple(branches), root)


def _branch(symbols: Symbols, variable: int, equation: Polynomial, side: int) -> Branch:
    c, b, a = coefficients_in(equation, variable)
    shared = a if b.is_zero() else a.gcd(b)
    if (symbols.signs().of(Quotient.of(a, shared)) or symbols.writer.quotient(Quotient.of(a, shared))[0][0]) < 0:
        shared = -shared
    return Branch(variable, Quotient.of(a, shared), Quotient.of(b, shared), Quotient.of(c, shared), side)


def _square_root(symbols: Symbols, value: Quotient, signs: Signs) -> str:
    """With positive square factors taken outside."""
    outside = symbols.one
    for part, is_top in ((value.top, True), (value.bottom, False)):
        number, powers = part.factor()
        whole = Fraction(abs(fraction(number)))
        square = Fraction(
            *(max(root for root in range(1, 40) if each % root**2 == 0) for each in whole.as_integer_ratio())
        )
        taken = symbols.constant(square.numerator) / symbols.constant(square.denominator)
        for factor, power in powers:
            if sign := signs.of(Quotient.of(factor)):
                taken *= Quotient.of((sign * factor) ** (power // 2))
        outside = outside * taken if is_top else outside / taken
    root, factor = f"sqrt({symbols.writer.text(value / (outside * outside))})", symbols.writer.quotient(outside)
    top, slash, bottom = (factor[0][1] if len(factor) == 1 else f"({joined(factor)})").partition("/")
    return (root if top == "1" else f"{top}*{root}") + slash + bottom


def _closed_form(symbols: Symbols, branch: Branch, signs: Signs) -> str:
    writer, twice = symbols.writer, branch.a + branch.a
    if branch.b.is_zero():
        return joined([(branch.side, _square_root(symbols, -branch.c / branch.a, signs))])
    as_taught = joined([*writer.quotient(branch.b * branch.b), *writer.quotient(-(twice + twice) * branch.c)])
    root = min(_square_root(symbols, branch.discriminant, signs), f"sqrt({as_taught})", key=size_of)
    return f"({joined([*writer.quotient(-branch.b), (branch.side, root)])})/{bracketed(writer.text(twice))}"
