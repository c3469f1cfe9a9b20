"""Exact arithmetic with a root of an irreducible polynomial, and rigorous bounds on the results."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flint import arb, arb_poly, ctx, fmpq_mat, fmpq_poly


def precisions() -> Iterator[int]:
    """Ever more bits. Each caller has shown that what it seeks is not zero, so it stops."""
    bits = 128
    while True:
        yield bits
        bits *= 2


@dataclass(frozen=True)
class Algebraic:
    """A polynomial in u, where `modulus(u) = 0`. It is zero at one root exactly when it is zero at all."""

    residue: Any
    modulus: Any

    def constant(self, value: Any) -> "Algebraic":
        return Algebraic(fmpq_poly([value]), self.modulus)

    def __bool__(self) -> bool:
        return not self.residue.is_zero()

    def __add__(self, other: "Algebraic") -> "Algebraic":
        return Algebraic(self.residue + other.residue, self.modulus)

    def __sub__(self, other: "Algebraic") -> "Algebraic":
        return Algebraic(self.residue - other.residue, self.modulus)

    def __neg__(self) -> "Algebraic":
        return Algebraic(-self.residue, self.modulus)

    def __mul__(self, other: "Algebraic") -> "Algebraic":
        return Algebraic(self.residue * other.residue % self.modulus, self.modulus)

    def __truediv__(self, other: "Algebraic") -> "Algebraic":
        if not other:
            raise ZeroDivisionError
        return self * Algebraic(other.residue.xgcd(self.modulus)[1], self.modulus)

    def matrix(self) -> Any:
        """Multiplication by this number, on the basis 1, u, u², ..."""
        degree = self.modulus.degree()
        columns = [self.residue.left_shift(power) % self.modulus for power in range(degree)]
        return fmpq_mat([[column[row] for column in columns] for row in range(degree)])


class RealRoot:
    """One real root of `modulus`, which gives each `Algebraic` a real value."""

    def __init__(self, modulus: Any, index: int, known: dict[int, list[Any]]) -> None:
        self._modulus, self._index, self._known = modulus, index, known

    def ball(self, number: Algebraic, bits: int) -> Any:
        if bits not in self._known:
            self._known[bits] = real_root_balls(self._modulus, bits)
        with ctx.workprec(bits):
            return arb_poly(number.residue)(self._known[bits][self._index]) if number else arb(0)

    def accurate(self, number: Algebraic) -> Any:
        balls = (self.ball(number, bits) for bits in precisions())
        return next(ball for ball in balls if ball.rel_accuracy_bits() > 70)

    def sign(self, number: Algebraic) -> int:
        if not number:
            return 0
        return 1 if self.accurate(number) > 0 else -1


def real_root_balls(polynomial: Any, bits: int) -> list[Any]:
    """Disjoint balls in rising order. FLINT gives a root an imaginary part of exactly 0 only if it has proved so."""
    with ctx.workprec(bits):
        return [root.real for root, _ in polynomial.complex_roots() if root.imag.is_zero()]


def real_roots(modulus: Any) -> list[RealRoot]:
    bits = next(precisions())
    known = {bits: real_root_balls(modulus, bits)}
    return [RealRoot(modulus, index, known) for index in range(len(known[bits]))]
