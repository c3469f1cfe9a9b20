"""Solves polynomial equations that have finitely many complex solutions, by a Gröbner basis."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from flint import fmpq_mat, fmpq_poly, fmpz_mpoly_ctx, fmpz_mpoly_vec

from ppgui.algebra.number_field import Algebraic
from ppgui.algebra.rational import Polynomial, ring_of

Monomial = tuple[int, ...]
Solution = list[Algebraic]  # one for each root of their common modulus


def finite_solutions(
    equations: Sequence[Polynomial], nonzero: Sequence[Polynomial], unknowns: Sequence[int]
) -> list[Solution] | None:
    """The values of `unknowns`, or None if there are infinitely many. Some may still make one of `nonzero` vanish."""
    if len(equations) < len(unknowns):
        return None
    size = len(unknowns)

    def moved(polynomial: Polynomial, spare: int = 0) -> Polynomial:
        terms = {(*(powers[i] for i in unknowns), *[0] * spare): value for powers, value in polynomial.terms()}
        return ring_of(size + spare).from_dict(terms)

    if size == len(equations) == 1:
        return _solutions(univariate(equations[0], unknowns[0]), [fmpq_poly([0, 1])])
    solutions = _solve([moved(equation) for equation in equations])
    if solutions is None and nonzero:
        # The infinite part may lie where a guard vanishes; one more unknown, the guards' inverse, removes it.
        inverse = math.prod((moved(guard, 1) for guard in nonzero), start=ring_of(size + 1).gen(size)) - 1
        solutions = _solve([*(moved(equation, 1) for equation in equations), inverse])
    return solutions and [solution[:size] for solution in solutions]


def univariate(polynomial: Polynomial, variable: int) -> Any:
    coefficients = {int(powers[variable]): value for powers, value in polynomial.terms()}
    return fmpq_poly([coefficients.get(power, 0) for power in range(max(coefficients, default=0) + 1)])


def _solutions(eliminant: Any, coordinates: list[Any]) -> list[Solution]:
    return [[Algebraic(each % factor, factor) for each in coordinates] for factor, _ in eliminant.factor()[1]]


def _solve(equations: list[Polynomial], is_radical: bool = False) -> list[Solution] | None:
    basis = _groebner_basis(equations)
    if basis[0].is_constant():
        return []
    monomials = _normal_monomials(basis)
    if monomials is None:
        return None
    generators = basis[0].context().gens()
    matrices = [_multiplication(generator, basis, monomials) for generator in generators]
    # Once no solution is repeated, all but finitely many of these linear forms tell the solutions apart.
    for weight in itertools.count() if is_radical else (0, 3):
        form = sum((matrix * weight**power for power, matrix in enumerate(matrices[-2::-1], 1)), matrices[-1])
        if (solutions := _in_terms_of(form, matrices)) is not None:
            return solutions
    # Seidenberg's lemma: square-free eliminants in every variable make the ideal radical.
    for generator, matrix in zip(generators, matrices, strict=True):
        eliminant = matrix.charpoly()
        eliminant //= eliminant.gcd(eliminant.derivative())
        basis.append(sum(value * generator**power for power, value in enumerate(eliminant.coeffs())))
    return _solve(basis, is_radical=True)


def _groebner_basis(equations: list[Polynomial]) -> list[Polynomial]:
    """A minimal basis in graded reverse lexicographic order."""
    ring = equations[0].context()
    integers = fmpz_mpoly_ctx.get(("x", ring.nvars()), "degrevlex")

    def cleared(polynomial: Polynomial) -> Any:
        scale = math.lcm(*(int(value.q) for value in polynomial.coeffs()))
        return integers.from_dict({powers: (value * scale).p for powers, value in polynomial.terms()})

    found = fmpz_mpoly_vec([cleared(equation) for equation in equations], integers).buchberger_naive()
    basis: list[Polynomial] = []
    for element in sorted((found[index] for index in range(len(found))), key=lambda each: each.total_degree()):
        if not element.is_zero() and not any(_divides(kept.monomial(0), element.monomial(0)) for kept in basis):
            basis.append(ring.from_dict(element.to_dict()))
    return basis


def _divides(a: Monomial, b: Monomial) -> bool:
    return all(i <= j for i, j in zip(a, b, strict=True))


def _normal_monomials(basis: list[Polynomial]) -> dict[Monomial, int] | None:
    """The monomials that no leading term divides, numbered from the monomial 1; None if they never end."""
    leading = [tuple(map(int, element.monomial(0))) for element in basis]
    size = len(leading[0])
    if not all(any(powers[index] == sum(powers) for powers in leading) for index in range(size)):
        return None
    queue = [(0,) * size]
    numbers = {queue[0]: 0}
    for powers in queue:
        for index in range(size):
            higher = (*powers[:index], powers[index] + 1, *powers[index + 1 :])
            if higher not in numbers and not any(_divides(lead, higher) for lead in leading):
                numbers[higher] = len(queue)
                queue.append(higher)
    return numbers


def _multiplication(generator: Polynomial, basis: list[Polynomial], monomials: dict[Monomial, int]) -> Any:
    matrix = fmpq_mat(len(monomials), len(monomials))
    for monomial, column in monomials.items():
        product = generator * generator.context().from_dict({monomial: 1})
        while not all(powers in monomials for powers in product.monoms()):
            for element in basis:
                product %= element
        for powers, value in product.terms():
            matrix[monomials[powers], column] = value
    return matrix


def _in_terms_of(form: Any, matrices: list[Any]) -> list[Solution] | None:
    """Every unknown as a polynomial in one linear form, if the form's powers span the quotient ring."""
    size = form.nrows()
    one = fmpq_mat(size, 1, [1] + [0] * (size - 1))
    powers = [one]
    for _ in range(size):
        powers.append(form * powers[-1])

    def columns(vectors: list[Any]) -> Any:
        return fmpq_mat([vector.entries() for vector in vectors]).transpose()

    try:
        solved = columns(powers[:-1]).solve(columns([powers[-1], *(matrix * one for matrix in matrices)]))
    except ZeroDivisionError:
        return None
    top_power, *coordinates = map(fmpq_poly, solved.transpose().tolist())
    return _solutions(fmpq_poly([0] * size + [1]) - top_power, coordinates)
