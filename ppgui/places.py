"""Where the files that ship with ppgui are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# The wheel and the bundle hold them inside the package; a checkout holds them beside it.
_HOME = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES = _HOME / "resources"
MANUAL = _HOME / "docs"
