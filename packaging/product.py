"""What every step of the build knows."""

import subprocess
from pathlib import Path

import ppgui

ROOT = Path(__file__).resolve().parents[1]
PACKAGING, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
BUNDLE = DIST / "ppgui"
NOTICES = BUILD / "THIRD-PARTY-NOTICES.txt"
VERSION = ppgui.__version__


def run(*command: object, folder: Path = ROOT) -> None:
    subprocess.run([str(part) for part in command], check=True, cwd=folder)


def output_of(*command: object, folder: Path = ROOT) -> str:
    words = [str(part) for part in command]
    return subprocess.run(words, check=True, cwd=folder, stdout=subprocess.PIPE, text=True).stdout.strip()
