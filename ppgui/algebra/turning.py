"""The parameter values at which a curve of equilibria turns back, which a small closed branch cannot hide from."""

from collections.abc import Sequence
from dataclasses import replace

from ppgui.algebra.continua import Piece
from ppgui.algebra.points import points_of
from ppgui.algebra.rational import determinant, quotients, ring_of
from ppgui.algebra.splitting import Case, split
from ppgui.model.model import Interval
from ppgui.model.program import Program


def turning_values(rates: Program, domain: Sequence[Interval]) -> list[float]:
    """The parameter is the last variable of `domain`, and has no rate."""
    ring = ring_of(len(domain))
    functions, divisors = quotients(rates, ring)
    values = []
    for case in split(Case(tuple(function.top for function in functions), tuple(divisors)), domain):
        piece = Piece.of(case, ring, domain)
        if len(piece.unknowns) != len(case.equations) + 1:
            continue
        rows = [[equation.derivative(index) for index in piece.unknowns] for equation in case.equations]
        top, bottom = piece.coordinates[-1].top, piece.coordinates[-1].bottom
        rows.append([top.derivative(index) * bottom - top * bottom.derivative(index) for index in piece.unknowns])
        for part in split(replace(case, equations=(*case.equations, determinant(rows, ring.constant(1)))), domain):
            values += [float(point.root.accurate(point.coordinates[-1])) for point in points_of(part, domain) or ()]
    return values
