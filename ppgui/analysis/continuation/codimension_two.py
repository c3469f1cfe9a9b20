"""Normal-form coefficients of the cusp, Bogdanov-Takens and generalized Hopf points, in Kuznetsov's conventions."""

import numpy as np
from numpy.typing import NDArray

from ppgui.analysis.continuation.normal_forms import Rotation
from ppgui.arrays import Complexes, Floats
from ppgui.engine.field import Field

_Vector = NDArray[np.inexact]


def _bordered(matrix: _Vector, column: _Vector, row: _Vector, side: _Vector) -> Complexes:
    """The h with row·h = 0 that solves a singular system, once the part of `side` along `column` is taken out."""
    system = np.block([[matrix, column[:, None]], [row[None], np.zeros((1, 1))]])
    return np.asarray(np.linalg.solve(system, np.append(side, 0))[:-1], dtype=complex)


def cusp_coefficient(field: Field, point: Floats, right: Floats, left: Floats) -> float:
    """The c of w′ = cw³, from the null vectors."""
    q = right / np.linalg.norm(right)
    p = left / (left @ q)
    h2 = -_bordered(field(point)[1][:, : field.size], q, p, field.form(point, q, q))
    return float((p @ (field.form(point, q, q, q) + 3 * field.form(point, q, h2))).real / 6)


def bogdanov_takens_coefficients(field: Field, point: Floats, right: Floats, left: Floats) -> tuple[float, float]:
    """The a and b of w₀′ = w₁, w₁′ = aw₀² + bw₀w₁, with the sign of w chosen to make b positive."""
    matrix, q0 = field(point)[1][:, : field.size], right / np.linalg.norm(right)
    q1 = _bordered(matrix, left, q0, q0).real
    p1 = left / (left @ q1)
    p0 = _bordered(matrix.T, q0, p1, p1).real
    p0 = p0 - (p0 @ q1) * p1
    square = field.form(point, q0, q0).real
    a, b = float(p1 @ square / 2), float(p0 @ square + p1 @ field.form(point, q0, q1).real)
    return (a, b) if b >= 0 else (-a, -b)


def second_lyapunov(rotation: Rotation) -> float:
    """l2 = Re c₂/ω."""
    q, p, matrix, omega = rotation.q, rotation.p, rotation.matrix, rotation.frequency
    qc, (h20, h11) = q.conj(), rotation.second_order()

    def f(*directions: Complexes) -> Complexes:
        return rotation.field.form(rotation.point, *directions)

    def shifted(turns: int) -> Complexes:
        return np.asarray(1j * turns * omega * np.eye(len(q)) - matrix, dtype=complex)

    def solved(turns: int, side: Complexes) -> Complexes:
        return np.asarray(np.linalg.solve(shifted(turns), side), dtype=complex)

    cubic = f(q, q, qc) + f(qc, h20) + 2 * f(q, h11)
    g21 = p @ cubic
    h30, h21 = solved(3, f(q, q, q) + 3 * f(q, h20)), _bordered(shifted(1), q, p, cubic)
    h02, h12 = h20.conj(), h21.conj()
    h31 = solved(
        2, f(q, q, q, qc) + 3 * (f(q, q, h11) + f(q, qc, h20) + f(h20, h11) + f(q, h21) - g21 * h20) + f(qc, h30)
    )
    h22 = solved(
        0,
        f(q, q, qc, qc) + 4 * f(q, qc, h11) + f(qc, qc, h20) + f(q, q, h02) + f(h02, h20)
        + 2 * (f(h11, h11) + f(q, h12) + f(qc, h21)) - 4 * g21.real * h11,
    )  # fmt: skip
    quintic = (
        f(q, q, q, qc, qc) + f(q, q, q, h02) + 3 * f(q, qc, qc, h20) + 6 * f(q, q, qc, h11) + f(qc, qc, h30)
        + 3 * f(q, q, h12) + 6 * f(q, qc, h21) + 3 * f(q, h02, h20) + 6 * f(q, h11, h11) + 6 * f(qc, h20, h11)
        + 2 * f(qc, h31) + 3 * f(q, h22) + f(h02, h30) + 3 * f(h12, h20) + 6 * f(h11, h21)
    )  # fmt: skip
    return float((p @ quintic).real / (12 * omega))
