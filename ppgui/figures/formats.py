"""The kinds of picture file, known without loading Matplotlib."""

from pathlib import Path

from ppgui.errors import InputError
from ppgui.language import later, tr

PICTURE_FORMATS = {
    ".png": later("PNG picture"),
    ".svg": later("SVG drawing"),
    ".pdf": later("PDF document"),
    ".eps": later("EPS drawing"),
}
TALL, SHORT = 420.0, 210.0  # heights for a panel's frame


def picture_format(path: Path) -> str:
    if path.suffix.lower() not in PICTURE_FORMATS:
        raise InputError(
            tr(
                "Cannot tell the format of {name}. End its name with {suffixes}.",
                name=path.name,
                suffixes=", ".join(PICTURE_FORMATS),
            )
        )
    return path.suffix.lower()[1:]
