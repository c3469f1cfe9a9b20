"""Quotients of polynomials with rational coefficients, and programs turned into them."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from ppgui.model.program import Builder, Node, Program, whole_power

Polynomial = Any  # flint.fmpq_mpoly
Ring = Any  # flint.fmpq_mpoly_ctx
FIELD_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "neg": operator.neg,
    "ipow": whole_power,
}


def ring_of(size: int) -> Ring:
    return fmpq_mpoly_ctx.get(("x", size), "degrevlex")


def rational(value: Fraction | float) -> Any:
    return fmpq(*value.as_integer_ratio())


def fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def variables_in(*polynomials: Polynomial) -> list[int]:
    return sorted({index for each in polynomials for index, degree in enumerate(each.degrees()) if degree > 0})


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Each once, primitive and with a positive leading coefficient, so that equal factors compare equal."""
    return [factor for factor, _ in polynomial.factor()[1]]


def coefficients_in(polynomial: Polynomial, variable: int) -> list[Polynomial]:
    """The coefficients of the powers of one variable, lowest first."""
    terms: list[dict[tuple[int, ...], Any]] = [{} for _ in range(max(0, polynomial.degrees()[variable]) + 1)]
    for powers, coefficient in polynomial.terms():
        terms[powers[variable]][(*powers[:variable], 0, *powers[variable + 1 :])] = coefficient
    return [polynomial.context().from_dict(each) for each in terms]


def value_at(polynomial: Polynomial, values: Sequence[Any], number: Callable[[Any], Any]) -> Any:
    """The polynomial at `values` of any ring, into which `number` takes a rational."""
    powers_of: dict[tuple[int, int], Any] = {}
    total = number(fmpq(0))
    for powers, coefficient in polynomial.terms():
        term = number(coefficient)
        for key in enumerate(map(int, powers)):
            if key[1]:
                if key not in powers_of:
                    powers_of[key] = whole_power(values[key[0]], key[1])
                term = term * powers_of[key]
        total = total + term
    return total


@dataclass(frozen=True)
class Quotient:
    """In lowest terms."""

    top: Polynomial
    bottom: Polynomial

    @staticmethod
    def of(top: Polynomial, bottom: Polynomial | None = None) -> "Quotient":
        if bottom is None:
            return Quotient(top, top.context().constant(1))
        if bottom.is_zero():
            raise ZeroDivisionError
        shared = top.gcd(bottom)
        shared *= (bottom / shared).leading_coefficient()
        return Quotient(top / shared, bottom / shared)

    def is_zero(self) -> bool:
        return bool(self.top.is_zero())

    def __len__(self) -> int:
        return len(self.top) + len(self.bottom)

    def substituted(self, variable: int, value: "Quotient") -> "Quotient":
        above, below = (max(0, int(part.degrees()[variable])) for part in (self.top, self.bottom))
        if not above and not below:
            return self
        top, bottom = (cleared(part, variable, value) for part in (self.top, self.bottom))
        return Quotient.of(top * value.bottom ** max(0, below - above), bottom * value.bottom ** max(0, above - below))

    def derivative(self, variable: int) -> "Quotient":
        return Quotient.of(
            self.top.derivative(variable) * self.bottom - self.top * self.bottom.derivative(variable), self.bottom**2
        )

    def __add__(self, other: "Quotient") -> "Quotient":
        return Quotient.of(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __neg__(self) -> "Quotient":
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient") -> "Quotient":
        return Quotient.of(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Quotient") -> "Quotient":
        return Quotient.of(self.top * other.bottom, self.bottom * other.top)


def cleared(polynomial: Polynomial, variable: int, value: Quotient) -> Polynomial:
    """The polynomial at the value, cleared of the denominator."""
    if polynomial.degrees()[variable] <= 0:
        return polynomial
    *lower, total = coefficients_in(polynomial, variable)
    scale = value.bottom
    for coefficient in reversed(lower):
        total = total * value.top + coefficient * scale
        scale *= value.bottom
    return total


def pseudo_remainder(polynomial: Polynomial, divisor: Polynomial, variable: int) -> tuple[Polynomial, Polynomial]:
    """The remainder in one variable, and the factor by which the polynomial was multiplied to get it."""
    *lower, leading = coefficients_in(divisor, variable)
    generator, factor = divisor.context().gen(variable), divisor.context().constant(1)
    while (degree := int(polynomial.degrees()[variable])) >= len(lower):
        top = coefficients_in(polynomial, variable)[-1]
        shared = top.gcd(leading)
        polynomial = polynomial * (leading / shared) - top / shared * generator ** (degree - len(lower)) * divisor
        factor *= leading / shared
    return polynomial, factor


def determinant(rows: Sequence[Sequence[Any]], one: Any) -> Any:
    """Of polynomials or quotients, by Laplace's expansion."""
    total = one - one if rows else one
    for column, entry in enumerate(rows[0] if rows else ()):
        if not entry.is_zero():
            term = entry * determinant([[*row[:column], *row[column + 1 :]] for row in rows[1:]], one)
            total = total - term if column % 2 else total + term
    return total


def quotient_at(polynomial: Polynomial, values: Sequence[Quotient]) -> Quotient:
    result: Quotient = value_at(polynomial, values, lambda value: Quotient.of(polynomial.context().constant(value)))
    return result


def quotients(program: Program, ring: Ring) -> tuple[list[Quotient], list[Polynomial]]:
    """The outputs, and the polynomials that must not vanish for them to be defined as typed.

    The ring's generators are the variables and then the parameters.
    """
    divisors: list[Polynomial] = []

    def divide(a: Quotient, b: Quotient) -> Quotient:
        divisors.append(b.top)
        return a / b

    arithmetic = FIELD_ARITHMETIC | {"div": divide, "number": lambda value: Quotient.of(ring.constant(rational(value)))}
    generators = [Quotient.of(generator) for generator in ring.gens()]
    return program.run(arithmetic, generators, generators[len(program.outputs) :]), divisors


def as_program(polynomials: Sequence[Polynomial]) -> Program:
    builder = Builder()
    outputs = []
    for polynomial in polynomials:
        total = builder.zero
        for powers, coefficient in polynomial.terms():
            term = builder.number(fraction(coefficient))
            for index, power in enumerate(powers):
                term = builder.apply(
                    "mul", term, builder.power(builder.add_node(Node("variable", (), index)), int(power))
                )
            total = builder.apply("add", total, term)
        outputs.append(total)
    return builder.program(outputs)
