"""A rational point in every region that the zeros of some polynomials cut out: an open cylindrical decomposition."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

from flint import fmpq, fmpq_poly

from ppgui.algebra.elimination import univariate
from ppgui.algebra.number_field import real_root_balls
from ppgui.algebra.rational import Polynomial, coefficients_in, irreducible_factors


def projection(polynomials: Sequence[Polynomial], variable: int) -> list[Polynomial]:
    """Polynomials without `variable`, away from whose zeros the real roots in it neither meet nor run off."""
    factors: list[Polynomial] = []
    for polynomial in polynomials:
        factors += [factor for factor in irreducible_factors(polynomial) if factor not in factors]
    involved = [factor for factor in factors if factor.degrees()[variable] > 0]
    return [
        *(coefficients_in(factor, variable)[-1] for factor in factors),
        *(factor.discriminant(variable) for factor in involved if factor.degrees()[variable] > 1),
        *(a.resultant(b, variable) for a, b in combinations(involved, 2)),
    ]


def cell_samples(polynomials: Sequence[Polynomial], variables: Sequence[int]) -> Iterator[dict[int, Any]]:
    if not variables:
        yield {}
        return
    *earlier, last = variables
    for sample in cell_samples(projection(polynomials, last), earlier):
        product = fmpq_poly([1])
        for polynomial in polynomials:
            product *= univariate(polynomial.subs(sample), last)
        for value in _between_roots(product):
            yield sample | {last: value}


def _between_roots(polynomial: Any) -> list[Any]:
    def exact(ball: Any) -> Any:
        mantissa, exponent = ball.man_exp()
        return mantissa * fmpq(2) ** exponent

    square_free = polynomial // polynomial.gcd(polynomial.derivative())
    roots = [(exact(ball.mid()), exact(ball.rad())) for ball in real_root_balls(square_free, 64)]
    if not roots:
        return [fmpq(0)]
    beyond = max(abs(middle) + radius for middle, radius in roots).ceil() + fmpq(1)
    return [-beyond, *((a + a_radius + b - b_radius) / 2 for (a, a_radius), (b, b_radius) in pairwise(roots)), beyond]
