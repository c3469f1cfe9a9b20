"""Draws figures with Qt."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QImage, QPainter, QPainterPath, QPen

from ppgui.arrays import Floats
from ppgui.figures.description import Stroke
from ppgui.figures.page import DASHES, TEXT_SIZE
from ppgui.gui import theme

_LONG_LINE = 1200  # points; Qt's outlining of a wide line slows with the square of its length


def figure_font() -> QFont:
    font = QGuiApplication.font()
    font.setPixelSize(round(TEXT_SIZE))
    return font


def blank_image(width: float, height: float, ratio: float) -> QImage:
    image = QImage(
        max(1, round(width * ratio)), max(1, round(height * ratio)), QImage.Format.Format_ARGB32_Premultiplied
    )
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    return image


def _path(points: Floats) -> QPainterPath:
    path: QPainterPath = pg.arrayToQPath(points[:, 0], points[:, 1], connect="finite")
    return path


class QtPainter:
    def __init__(self, painter: QPainter) -> None:
        self._qt, self._palette = painter, theme.palette()
        self._ratio = painter.device().devicePixelRatioF() if painter.isActive() else 1.0
        self._metrics = QFontMetricsF(figure_font())
        self.grain = 0.7 / self._ratio
        if painter.isActive():
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(figure_font())

    def _pen(self, stroke: Stroke) -> QPen:
        pen = QPen(QColor(self._palette[stroke.colour]), stroke.width)
        pen.setJoinStyle(Qt.PenJoinStyle.BevelJoin)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        if DASHES[stroke.dash]:
            pen.setDashPattern(DASHES[stroke.dash])
        return pen

    def clip(self, size: tuple[float, float] | None) -> None:
        if size:
            self._qt.save()
            self._qt.setClipRect(QRectF(0, 0, *size).toAlignedRect(), Qt.ClipOperation.IntersectClip)
        else:
            self._qt.restore()

    def lines(self, points: Floats, stroke: Stroke) -> None:
        if np.isnan(points).all():
            return
        path, pen = _path(points), self._pen(stroke)
        if len(points) < _LONG_LINE or (stroke.dash != "solid" and len(points) < 4 * _LONG_LINE):
            self._qt.strokePath(path, pen)
            return
        # Hairlines are fast, and a few side by side look like one wide line.
        pen.setWidth(0)
        pen.setDashPattern([length * stroke.width * self._ratio for length in DASHES[stroke.dash]])
        spread = (stroke.width - 1 / self._ratio) / 2
        angles = np.linspace(0, 2 * np.pi, 3 if spread * self._ratio < 0.8 else 6, endpoint=False) + 0.26
        for shift in spread * np.exp(1j * angles) if spread > 0.12 else (0j,):
            self._qt.strokePath(path.translated(shift.real, shift.imag), pen)

    def polygons(self, corners: Floats, fill: str, outline: Stroke | None = None) -> None:
        if not len(corners):
            return
        closed = np.concatenate([corners, corners[:, :1], np.full_like(corners[:, :1], np.nan)], axis=1)
        path = _path(closed.reshape(-1, 2))
        path.setFillRule(Qt.FillRule.WindingFill)
        self._qt.fillPath(path, QColor(self._palette[fill]))
        if outline:
            self._qt.strokePath(path, self._pen(outline))

    def dots(self, points: Floats, colour: str) -> None:
        self._qt.setPen(QPen(QColor(self._palette[colour]), 1.2))
        self._qt.drawPointsNp(points[:, 0].copy(), points[:, 1].copy())  # type: ignore[arg-type]

    def cells(self, classes: NDArray[np.int64], colours: Sequence[str], corners: Floats) -> None:
        tints = np.array([*(QColor(self._palette[name]).rgba() for name in colours), 0], dtype=np.uint32)
        pixels = np.ascontiguousarray(tints[classes[::-1]])
        image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_ARGB32)
        (left, bottom), (right, top) = corners
        self._qt.drawImage(QRectF(left, top, right - left, bottom - top), image)

    def text(self, left: float, middle: float, text: str, colour: str) -> None:
        self._qt.setPen(QColor(self._palette[colour]))
        self._qt.drawText(QPointF(left, middle + 0.35 * TEXT_SIZE), text)

    def text_width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)
