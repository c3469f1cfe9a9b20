"""Geometry on the page, where x goes right, y goes down, and a unit is a pixel of an ordinary screen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ppgui.arrays import Floats
from ppgui.figures.description import Panel, Stroke
from ppgui.model.project import Span

TEXT_SIZE = 13.0
DASHES = {"solid": (), "dashed": (5.0, 2.8), "dotted": (1.0, 2.2), "dash-dot": (6.0, 2.2, 1.2, 2.2)}  # in line widths
GAP = np.full((1, 2), np.nan)
_FAR = 1e12


class Painter(Protocol):
    """The few things that a canvas or a file format must be able to draw. Colours are names in its palette."""

    grain: float  # the smallest distance worth drawing

    def lines(self, points: Floats, stroke: Stroke) -> None:
        """Join the points, except across NaN."""

    def polygons(self, corners: Floats, fill: str, outline: Stroke | None = None) -> None:
        """`corners` is [polygon, corner, 2]."""

    def dots(self, points: Floats, colour: str) -> None: ...

    def cells(self, classes: NDArray[np.int64], colours: Sequence[str], corners: Floats) -> None:
        """Tint a grid whose first and last cells have these outer corners."""

    def text(self, left: float, middle: float, text: str, colour: str) -> None: ...

    def text_width(self, text: str) -> float: ...

    def clip(self, size: tuple[float, float] | None) -> None:
        """Confine what follows to a rectangle at the origin, or set it free."""


@dataclass(frozen=True)
class Frame:
    """Where the rectangle of data `spans` lies on the page."""

    spans: tuple[Span, Span]
    size: tuple[float, float]

    @staticmethod
    def of(panel: Panel, size: tuple[float, float]) -> "Frame":
        if not panel.is_spatial:
            return Frame((panel.x.span, panel.y.span), size)
        scale = max(panel.x.span[1] / size[0], panel.y.span[1] / size[1])
        return Frame(((-scale * size[0], scale * size[0]), (-scale * size[1], scale * size[1])), size)

    @property
    def scale(self) -> Floats:
        (left, right), (bottom, top) = self.spans
        return np.array([self.size[0] / (right - left), -self.size[1] / (top - bottom)])

    def to_page(self, points: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.clip((points - (self.spans[0][0], self.spans[1][1])) * self.scale, -_FAR, _FAR)

    def to_data(self, points: Floats) -> Floats:
        return np.asarray(points / self.scale + (self.spans[0][0], self.spans[1][1]))

    def holds(self, points: Floats, margin: float = 0.5) -> NDArray[np.bool_]:
        return np.asarray(((points >= -margin) & (points <= np.add(self.size, margin))).all(axis=-1))

    def visible(self, points: Floats, grain: float) -> Floats:
        """The parts of a line on the page that can be seen, with no more points than `grain` calls for."""
        cells = np.floor(points / grain)
        is_new = np.ones(len(points), dtype=bool)
        is_new[1:-1] = (cells[1:-1] != cells[:-2]).any(axis=1) | np.isnan(points[2:, 0])
        points = points[is_new]
        if (self.holds(points, 20) | np.isnan(points[:, 0])).all():
            return points
        # Liang and Barsky's clipping; a line that ends far off the page is slow to draw, or is drawn wrongly.
        first, step = points[:-1], np.diff(points, axis=0)
        with np.errstate(all="ignore"):
            crossings = (np.array([[-20.0, -20.0], np.add(self.size, 20)])[:, None] - first) / step
            enter = np.maximum(crossings.min(axis=0).max(axis=1), 0)
            leave = np.minimum(crossings.max(axis=0).min(axis=1), 1)
        seen = np.flatnonzero(enter <= leave)
        ends = [first[seen] + share[seen, None] * step[seen] for share in (enter, leave)]
        is_joined = np.append(False, (np.diff(seen) == 1) & (enter[seen[1:]] == 0))[: len(seen)]
        rows = np.stack([np.full_like(ends[0], np.nan), *ends], axis=1)
        return np.asarray(rows[np.column_stack([~is_joined, ~is_joined, np.ones_like(is_joined)])])


def joined(lines: Sequence[Floats]) -> Floats:
    return np.concatenate([part for line in lines for part in (line, GAP)] or [GAP])
