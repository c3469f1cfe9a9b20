"""Builds the bundle for this system, lets it test itself, and packs it into installers in dist/.

python packaging/launch.py --build
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from icons import write_icons
from installers import INSTALLERS
from notices import third_party_notices
from product import BUILD, BUNDLE, DIST, NOTICES, PACKAGING, ROOT, run


def build() -> None:
    for folder in (BUILD, DIST):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
    write_icons()
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", PACKAGING / "ppgui.spec")
    NOTICES.write_text(third_party_notices(), encoding="utf-8")
    shutil.copyfile(NOTICES, BUNDLE / NOTICES.name)
    shutil.copyfile(ROOT / "LICENSE", BUNDLE / "LICENSE.txt")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as elsewhere:
        run(BUNDLE / "ppgui", "self-test", folder=Path(elsewhere))
    for make in INSTALLERS[sys.platform]:
        if made := make():
            print(f"{made.relative_to(ROOT)}: {made.stat().st_size / 1e6:.0f} MB", flush=True)


if __name__ == "__main__":
    try:
        build()
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"ppgui: the build failed: {error}")
