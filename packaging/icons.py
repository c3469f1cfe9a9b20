"""The icon as bitmaps, for the systems that cannot use its SVG."""

from PIL import Image
from product import BUILD, ROOT
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ICON = ROOT / "resources" / "icons" / "ppgui.svg"


def write_icons() -> None:
    drawn = QImage(1024, 1024, QImage.Format.Format_RGBA8888)
    drawn.fill(0)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    image = Image.frombytes("RGBA", (1024, 1024), bytes(drawn.constBits()))
    image.save(BUILD / "ppgui.ico", sizes=[(size, size) for size in (16, 24, 32, 48, 64, 256)])
    image.save(BUILD / "ppgui.icns")
    image.resize((256, 256)).save(BUILD / "ppgui.png")
