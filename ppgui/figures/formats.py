"""The kinds of picture file, known without loading Matplotlib."""

from pathlib import Path

from ppgui.errors import InputError

PICTURE_FORMATS = ("png", "svg", "pdf")
TALL, SHORT = 420.0, 210.0  # heights for a panel's frame


def picture_format(path: Path) -> str:
    kind = path.suffix.lower().lstrip(".")
    if kind not in PICTURE_FORMATS:
        raise InputError(f"Cannot tell the format of {path.name}. End its name with .png, .svg or .pdf.")
    return kind
