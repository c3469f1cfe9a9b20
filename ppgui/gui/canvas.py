"""Shows a panel, and turns the mouse's doings into clicks, drags and changes of view."""

import html
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent

from ppgui import numerals
from ppgui.arrays import Floats
from ppgui.figures.description import Layer, Panel
from ppgui.figures.drawing import draw
from ppgui.figures.legend import ROW, draw_legend, legend_height
from ppgui.figures.page import Frame
from ppgui.gui import theme
from ppgui.gui.painter import QtPainter, blank_image, figure_font
from ppgui.model.project import Span

Drag = Callable[[Floats], None]  # takes each new place of the mouse on the page
_DRAG_DISTANCE = 4
_BLEED = 10  # markers on the edge of the frame reach beyond it


class _Scale(pg.AxisItem):  # type: ignore[misc]
    def tickValues(self, low: float, high: float, length: float) -> list[tuple[float, list[float]]]:
        most = max(3, round(length / (70 if self.orientation == "bottom" else 36)))
        return [(1.0, numerals.ticks(low, high, most))] if high > low else []

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [numerals.number(value, 12).replace("-", "−") for value in values]


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """Places in signals are on the page; `frame` converts them."""

    clicked = Signal(object)
    double_clicked = Signal()
    hovered = Signal(object)  # None when the mouse has left
    menu_wanted = Signal(object, QPoint)
    view_moved = Signal(object, object)  # the spans, and the gesture
    wheeled = Signal(float, object)  # over a view of space: the factor, and the gesture

    def __init__(self, name: str) -> None:
        super().__init__()
        self.panel: Panel | None = None
        self.grab_at: Callable[[Floats], Drag | None] = lambda place: None
        self._spans: tuple[Span, Span] = ((0, 1), (0, 1))
        self._overlay: Sequence[Layer] = ()
        self._picture: tuple[object, QImage] | None = None
        self._press: Floats | None = None
        self._drag: Drag | None = None
        self._wheel_gesture = object()
        self._wheel_rest = QTimer(self, singleShot=True, interval=600)
        self._scales = {side: _Scale(side, maxTickLength=4) for side in ("bottom", "left")}
        self._plot = pg.PlotItem(axisItems=self._scales, enableMenu=False)
        self._plot.hideButtons()
        self._plot.vb.disableAutoRange()
        self.setCentralItem(self._plot)
        self.setAccessibleName(name)
        self.setMinimumSize(260, 110)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self._dress()

    @property
    def frame(self) -> Frame:
        box = self._plot.vb.geometry()
        size = (max(1.0, box.width()), max(1.0, box.height()))
        return Frame.of(self.panel, size) if self.panel and self.panel.is_spatial else Frame(self._spans, size)

    @property
    def origin(self) -> QPointF:
        """The page's origin in the widget."""
        corner: QPointF = self._plot.vb.geometry().topLeft()
        return corner

    def shown(self) -> Panel | None:
        """The panel as it is now framed."""
        if self.panel is None or self.panel.is_spatial:
            return self.panel
        return replace(
            self.panel, x=replace(self.panel.x, span=self._spans[0]), y=replace(self.panel.y, span=self._spans[1])
        )

    def present(self, panel: Panel | None, keep_view: bool = False) -> None:
        old, self.panel = self.panel, panel
        if panel and not keep_view:
            self._set_spans((panel.x.span, panel.y.span))
        if not (old and panel) or (old.x.label, old.y.label, old.is_spatial) != (
            panel.x.label,
            panel.y.label,
            panel.is_spatial,
        ):
            self._dress()
        self._make_room()
        self.viewport().update()

    def set_overlay(self, layers: Sequence[Layer]) -> None:
        self._overlay = layers
        self.viewport().update()

    def _set_spans(self, spans: tuple[Span, Span]) -> None:
        self._spans = spans
        self._plot.vb.setRange(xRange=spans[0], yRange=spans[1], padding=0)
        self.viewport().update()

    def _dress(self) -> None:
        colours, panel = theme.palette(), self.panel
        self.setBackground(colours["paper"])
        for side, scale in self._scales.items():
            scale.setPen(colours["muted"])
            scale.setTextPen(colours["ink"])
            scale.setTickFont(figure_font())
            scale.setStyle(hideOverlappingLabels=False)
            scale.enableAutoSIPrefix(False)
            label = "" if panel is None else panel.x.label if side == "bottom" else panel.y.label
            scale.setLabel(html.escape(label) or " ", color=colours["ink"], **{"font-size": "13px"})
            self._plot.showAxis(side, panel is not None and not panel.is_spatial)

    def _make_room(self) -> None:
        """For the legend and the vertical scale, whose own guess at its width makes the frame jump about."""
        if self.panel is None:
            return
        measure = QtPainter(QPainter())
        texts = self._scales["left"].tickStrings(numerals.ticks(*self._spans[1], 10), 1, 1)
        left = 0 if self.panel.is_spatial else max(62.0, 32 + max(map(measure.text_width, texts)))
        self._scales["left"].setWidth(left)
        self._scales["bottom"].setHeight(40)
        self._plot.layout.setContentsMargins(
            4, 8 + round(max(ROW, legend_height(self.panel, self.width() - left - 22, measure))), 18, 2
        )
        self._plot.layout.activate()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if "_plot" in vars(self):
            self._make_room()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "_plot" in vars(self):
            self._dress()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.panel is None:
            return
        frame, origin, ratio = self.frame, self.origin, self.devicePixelRatioF()
        key = (self.panel, frame, origin, ratio, theme.is_dark())
        if self._picture is None or self._picture[0] != key:
            image = blank_image(self.width(), self.height(), ratio)
            with QPainter(image) as painter:
                painter.translate(origin)
                if not self.panel.is_spatial:
                    painter.setPen(QColor(theme.palette()["faint"]))
                    painter.drawPolyline([QPointF(0, 0), QPointF(frame.size[0], 0), QPointF(*frame.size)])
                draw(self.panel, frame, QtPainter(painter))
                draw_legend(self.panel, frame.size[0], 4 - origin.y(), QtPainter(painter))
            self._picture = key, image
        with QPainter(self.viewport()) as painter:
            painter.drawImage(0, 0, self._picture[1])
            painter.translate(origin)
            draw(replace(self.panel, layers=self._overlay), frame, QtPainter(painter))

    def _place(self, event: QMouseEvent | QWheelEvent) -> Floats:
        place = event.position() - self.origin
        return np.array([place.x(), place.y()])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        place = self._place(event)
        if self.panel and self.frame.holds(place, _BLEED):
            if event.button() == Qt.MouseButton.RightButton:
                self.menu_wanted.emit(place, event.globalPosition().toPoint())
            else:
                self._press, self._drag = place, None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        self.double_clicked.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = self._place(event)
        if self._press is not None and self._drag is None and np.hypot(*(place - self._press)) > _DRAG_DISTANCE:
            self._drag = self.grab_at(self._press) or self._pan(self._press)
        if self._drag:
            self._drag(place)
        else:
            self.hovered.emit(place if self.panel and self.frame.holds(place) else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, drag, self._press, self._drag = self._press, self._drag, None, None
        if press is not None and drag is None and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(press)

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)

    def keyPressEvent(self, event: Any) -> None:
        event.ignore()

    def _pan(self, press: Floats) -> Drag:
        frame, gesture = self.frame, object()
        return lambda place: self._move_view(np.array(frame.spans) + ((press - place) / frame.scale)[:, None], gesture)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Over a scale, only that axis zooms."""
        if not self._wheel_rest.isActive():
            self._wheel_gesture = object()
        self._wheel_rest.start()
        place = self._place(event)
        self.zoom(0.85 ** (event.angleDelta().y() / 120), place, self._wheel_gesture)

    def zoom(self, factor: float, place: Floats | None = None, gesture: object = None) -> None:
        if self.panel is None or self.panel.is_spatial:
            self.wheeled.emit(factor, gesture)
            return
        frame = self.frame
        place = np.array(frame.size) / 2 if place is None else place
        factors = np.where([place[0] >= 0, place[1] <= frame.size[1]], factor, 1)[:, None]
        centre = frame.to_data(place)[:, None]
        self._move_view(centre + factors * (np.array(frame.spans) - centre), gesture)

    def _move_view(self, spans: Floats, gesture: object) -> None:
        if is_viewable(spans):
            (left, right), (bottom, top) = (
                [numerals.rounded_to(end, (b - a) / 1e4) for end in (a, b)] for a, b in spans
            )
            self._set_spans(((left, right), (bottom, top)))
            self._make_room()
            self.view_moved.emit(self._spans, gesture)


def is_viewable(spans: Floats) -> bool:
    """Whether floating point can still tell one pixel from the next."""
    widths = spans[:, 1] - spans[:, 0]
    return bool(((widths > 1e-10 * abs(spans).max(axis=1) + 1e-100) & (widths < 1e100)).all())
