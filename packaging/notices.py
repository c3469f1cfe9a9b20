"""The licences of everything that the bundle carries."""

import re
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from product import BUNDLE, PACKAGING, output_of

_RULE = "=" * 100


def _needed(name: str, extra: str = "") -> Iterator[str]:
    for requirement in map(Requirement, metadata.requires(name) or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": extra}):
            yield metadata.metadata(requirement.name)["Name"]
            yield from _needed(requirement.name)


def _licence_files(name: str) -> Iterator[Path]:
    for file in metadata.files(name) or ():
        if re.match(r"(?i)licen[cs]e|copying|notice", file.name) and file.suffix not in (".html", ".py", ".pyc"):
            yield Path(file.locate())


def _system_licences() -> Iterator[tuple[str, Path]]:
    """Of the Debian libraries that were copied in."""
    if sys.platform == "linux" and Path("/var/lib/dpkg").is_dir():
        carried = {path.name for path in (BUNDLE / "_internal").glob("lib*.so*") if not path.is_symlink()}
        for line in output_of("dpkg-query", "--search", "/lib*.so.*", "/usr/lib/*.so.*").splitlines():
            if Path(line.rpartition(" ")[2]).name in carried:
                yield (package := line.partition(":")[0]), Path("/usr/share/doc", package, "copyright")


def third_party_notices() -> str:
    homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    pythons = [home / "LICENSE.txt" for home in homes if (home / "LICENSE.txt").is_file()]
    parts = {f"Python {sys.version.split()[0]}": pythons[:1]}
    for name in sorted({*_needed("ppgui", "sbml"), "pyinstaller"}, key=str.lower):
        about = metadata.metadata(name)
        title = f"{name} {about['Version']}  {about.get('License-Expression', '')}"
        parts[title.strip()] = list(_licence_files(name))
    parts |= {package: [path] for package, path in _system_licences()}
    lines = [(PACKAGING / "notices.txt").read_text(encoding="utf-8")]
    for title, files in parts.items():
        lines += [_RULE, title, _RULE, *dict.fromkeys(each.read_text("utf-8", "replace") for each in files), ""]
    return "\n".join(lines)
