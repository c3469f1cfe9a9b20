"""Closed curves made of polynomial pieces, over one unit of time."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre, polynomial

from ppgui.arrays import Floats

DEGREE = 4
_NODES = np.linspace(0, 1, DEGREE + 1)
_TO_POWERS = np.linalg.inv(polynomial.polyvander(_NODES, DEGREE))
_points, _weights = legendre.leggauss(DEGREE)
GAUSS_POINTS, GAUSS_WEIGHTS = (_points + 1) / 2, _weights / 2
_FEWEST_PIECES = 24


def _basis(places: Floats, order: int = 0) -> Floats:
    """[place, node]: the Lagrange polynomials of a piece, or a derivative of them."""
    return np.asarray(polynomial.polyvander(places, DEGREE - order) @ polynomial.polyder(_TO_POWERS, order))


AT_GAUSS, SLOPE_AT_GAUSS = _basis(GAUSS_POINTS), _basis(GAUSS_POINTS, 1)
_TOP_DERIVATIVE = _basis(np.zeros(1), DEGREE)[0]


@dataclass(frozen=True, eq=False)
class Mesh:
    """A curve on it is an array [node, variable], with DEGREE evenly spaced nodes in each piece."""

    edges: Floats  # from 0 to 1

    @staticmethod
    def even(count: int = _FEWEST_PIECES) -> "Mesh":
        return Mesh(np.linspace(0, 1, count + 1))

    @property
    def widths(self) -> Floats:
        return np.diff(self.edges)

    def times(self, places: Floats = _NODES[:-1]) -> Floats:
        """Of the nodes, or of these places in every piece."""
        return (self.edges[:-1, None] + self.widths[:, None] * places).ravel()

    def pieces(self, curve: Floats) -> Floats:
        """[piece, node, variable], with both ends of each piece."""
        own = curve.reshape(-1, DEGREE, curve.shape[-1])
        return np.concatenate([own, np.roll(own[:, :1], -1, axis=0)], axis=1)

    def values(self, curve: Floats, times: Floats) -> Floats:
        times = times % 1
        piece = np.minimum(np.searchsorted(self.edges, times, "right") - 1, len(self.edges) - 2)
        basis = _basis((times - self.edges[piece]) / self.widths[piece])
        return np.asarray(np.einsum("tk,tkv->tv", basis, self.pieces(curve)[piece]))

    def extremes(self, curve: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest value of each variable."""
        times = self.times(np.arange(8) / 8)
        coarse, around = self.values(curve, times), np.concatenate([[times[-1] - 1], times, [1]])
        at = np.concatenate([coarse.argmin(axis=0), coarse.argmax(axis=0)])
        fine = self.values(curve, np.linspace(around[at], around[at + 2], 129).ravel())
        return fine.min(axis=0), fine.max(axis=0)

    def doubled(self) -> "Mesh":
        return Mesh(np.concatenate([self.edges[:-1], self.edges + 1]) / 2)

    def adapted(self, curve: Floats, fineness: float, most: int) -> "Mesh":
        """With the error spread evenly, by de Boor's method. `curve` is scaled; the error is about fineness⁵/30,000."""
        widths = self.widths
        top = np.einsum("k,pkv->pv", _TOP_DERIVATIVE, self.pieces(curve)) / widths[:, None] ** DEGREE
        jumps = abs(np.roll(top, -1, axis=0) - top).max(axis=1) / ((widths + np.roll(widths, -1)) / 2)
        density = ((jumps + np.roll(jumps, 1)) / 2) ** (1 / (DEGREE + 1))
        # No stretch is left bare, however still the orbit is there.
        total = np.append(0, np.cumsum((density + 0.15 * density @ widths + 1e-9) * widths))
        count = int(np.clip(total[-1] / fineness, _FEWEST_PIECES, most))
        return Mesh(np.interp(np.linspace(0, total[-1], count + 1), total, self.edges))
