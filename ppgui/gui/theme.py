"""Colours that follow the system's light or dark theme."""

from PySide6.QtGui import QColor, QGuiApplication

from ppgui.figures.palette import DARK, LIGHT, Palette


def is_dark() -> bool:
    return QGuiApplication.palette().window().color().lightness() < 128


def palette() -> Palette:
    return DARK if is_dark() else LIGHT


def error_colour() -> QColor:
    return QColor("#ff8a80" if is_dark() else "#b3261e")
