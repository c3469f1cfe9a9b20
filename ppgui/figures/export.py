"""Panels into PNG, SVG and PDF files."""

import io
import threading
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from numpy.typing import NDArray

from ppgui import numerals
from ppgui.arrays import Floats
from ppgui.figures.description import Axis, Panel, Stroke
from ppgui.figures.drawing import draw
from ppgui.figures.formats import picture_format
from ppgui.figures.legend import draw_legend, legend_height
from ppgui.figures.page import DASHES, TEXT_SIZE, Frame
from ppgui.figures.palette import LIGHT
from ppgui.files import write_atomically

_PER_INCH = 96
_POINTS = 72 / _PER_INCH
_WIDTH = 600.0  # just under 16 cm, the width of the text on an A4 page
_FONT = FontProperties(family="DejaVu Sans", size=0.92 * TEXT_SIZE * _POINTS)
_SETTINGS: Any = {"text.parse_math": False, "pdf.fonttype": 42, "svg.hashsalt": "ppgui", "agg.path.chunksize": 20_000}
_LOCK = threading.Lock()  # Matplotlib's settings are global


class _Painter:
    grain = 0.15

    def __init__(self, axes: Axes, left: float, top: float) -> None:
        """`left` and `top` are the origin's distances from the figure's lower left corner."""
        self._axes, self._order = axes, 3
        inches = Affine2D().scale(1, -1).translate(left, top).scale(1 / _PER_INCH)
        self._transform = inches + axes.figure.dpi_scale_trans
        self._clip: TransformedBbox | None = None

    def _add(self, artist: Artist) -> None:
        self._order += 1
        artist.set(transform=self._transform, zorder=self._order)
        self._axes.add_artist(artist)
        self._confine(artist)

    def _confine(self, artist: Artist) -> None:
        artist.set_clip_on(self._clip is not None)
        artist.set_clip_box(self._clip)

    def clip(self, size: tuple[float, float] | None) -> None:
        self._clip = size and TransformedBbox(Bbox.from_extents(0, size[1], size[0], 0), self._transform)

    def lines(self, points: Floats, stroke: Stroke) -> None:
        style = (0, DASHES[stroke.dash]) if DASHES[stroke.dash] else "-"
        width = 0.9 * stroke.width * _POINTS
        self._add(
            Line2D(points[:, 0], points[:, 1], lw=width, ls=style, color=LIGHT[stroke.colour], solid_capstyle="round")
        )

    def polygons(self, corners: Floats, fill: str, outline: Stroke | None = None) -> None:
        edge, width = (LIGHT[outline.colour], outline.width * _POINTS) if outline else ("none", 0)
        self._add(PolyCollection(list(corners), facecolors=LIGHT[fill], edgecolors=edge, linewidths=width))

    def dots(self, points: Floats, colour: str) -> None:
        dots = Line2D(points[:, 0], points[:, 1], ls="", color=LIGHT[colour], marker="o", ms=0.8, mew=0)
        dots.set_rasterized(len(points) > 5000)
        self._add(dots)

    def cells(self, classes: NDArray[np.int64], colours: Sequence[str], corners: Floats) -> None:
        tints = to_rgba_array([*(LIGHT[name] for name in colours), "none"])
        extent = (corners[0, 0], corners[1, 0], corners[0, 1], corners[1, 1])
        image = self._axes.imshow(tints[classes], aspect="auto", interpolation="nearest", origin="lower", extent=extent)
        image.set_transform(self._transform)
        self._confine(image)

    def text(self, left: float, middle: float, text: str, colour: str) -> None:
        self._add(Text(left, middle + 0.33 * TEXT_SIZE, text, color=LIGHT[colour], fontproperties=_FONT))

    def text_width(self, text: str) -> float:
        return _text_width(text)


def _text_width(text: str) -> float:
    return float(text_to_path.get_text_width_height_descent(text, _FONT, False)[0]) / _POINTS


def _ticks(axis: Axis, length: float) -> tuple[list[float], list[str]]:
    values = numerals.ticks(*axis.span, max(4, round(length / 48)))
    return values, [numerals.number(value, 12).replace("-", "−") for value in values]


def _figure(panels: Sequence[tuple[Panel, float]]) -> Figure:
    """Panels one above the other, each with the height of its frame."""
    figure = Figure()
    axes = [figure.add_axes((0, 0, 1, 1), autoscale_on=False) for _ in panels]
    scales = [text for panel, height in panels if not panel.is_spatial for text in _ticks(panel.y, height)[1]]
    left = 34 + max(map(_text_width, scales)) if scales else 8
    width = _WIDTH - left - 18
    above = [legend_height(panel, width, _Painter(axes[0], 0, 0)) + 12 for panel, _ in panels]
    below = [4 if panel.is_spatial else 46 for panel, _ in panels]
    total = sum(above) + sum(below) + sum(height for _, height in panels)
    figure.set_size_inches(_WIDTH / _PER_INCH, total / _PER_INCH)
    top = total
    for (panel, height), each, head, foot in zip(panels, axes, above, below, strict=True):
        top -= head
        each.set_position((left / _WIDTH, (top - height) / total, width / _WIDTH, height / total))
        frame, painter = Frame.of(panel, (width, height)), _Painter(each, left, top)
        draw(panel, frame, painter)
        draw_legend(panel, width, 6 - head, painter)
        for scale, axis, length in ((each.xaxis, panel.x, width / 1.3), (each.yaxis, panel.y, height)):
            scale.set_ticks(*_ticks(axis, length), fontproperties=_FONT)
            scale.set_label_text(axis.label, fontproperties=_FONT)
        each.set(xlim=frame.spans[0], ylim=frame.spans[1])
        if panel.is_spatial:
            each.set_axis_off()
        top -= height + foot
    return figure


def export(panels: Sequence[tuple[Panel, float]], path: Path) -> None:
    stream, kind = io.BytesIO(), picture_format(path)
    with _LOCK, matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        _figure(panels).savefig(stream, format=kind, dpi=300)
    write_atomically(path, stream.getvalue())
