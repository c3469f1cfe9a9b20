"""Gaussian elimination on a different matrix in each lane."""

from ppgui.engine.frame import Frame
from ppgui.engine.ir import Array, Value, where


def _exchanged(condition: Value, a: Value, b: Value) -> tuple[Value, Value]:
    return where(condition, b, a), where(condition, a, b)


class LinearSolver:
    """Lanes cannot branch apart, so each finds its pivot by exchanging rows with every larger candidate in turn."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self.matrix = frame.matrix()
        self._exchanges = frame.matrix()

    def factor(self) -> None:
        """Overwrite `matrix` with the multipliers and the upper triangle, whose diagonal is kept inverted."""
        a, each, size = self.matrix, self._frame.code.each, self._frame.size
        for k in each(size):
            for row in each(size, k + 1):
                larger = abs(a[row, k]) > abs(a[k, k])
                self._exchanges[row, k] = where(larger, 1.0, 0.0)
                with self._frame.code.when(larger.any()):
                    for column in each(size, k):
                        a[k, column], a[row, column] = _exchanged(larger, a[k, column], a[row, column])
            a[k, k] = 1 / a[k, k]
            for row in each(size, k + 1):
                a[row, k] = multiplier = a[row, k] * a[k, k]
                with self._frame.code.when((abs(multiplier) > 0).any()):
                    for column in each(size, k + 1):
                        a[row, column] -= multiplier * a[k, column]

    def solve(self, b: Array) -> None:
        """Overwrite `b` with the solution."""
        a, each, size = self.matrix, self._frame.code.each, self._frame.size
        for k in each(size):
            for row in each(size, k + 1):
                b[k], b[row] = _exchanged(self._exchanges[row, k] > 0, b[k], b[row])
            for row in each(size, k + 1):
                b[row] -= a[row, k] * b[k]
        for from_end in each(size):
            k = size - 1 - from_end
            for column in each(size, k + 1):
                b[k] -= a[k, column] * b[column]
            b[k] *= a[k, k]
