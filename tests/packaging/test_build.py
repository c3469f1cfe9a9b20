import importlib
import plistlib
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGING = Path(__file__).parents[2] / "packaging"


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(PACKAGING)
    return importlib.import_module


@pytest.mark.parametrize(
    ("target", "is_needed"),
    [
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/plugins/iconengines/libqsvgicon.so", True),
        ("PySide6/Qt/lib/QtWidgets.framework/Versions/A/QtWidgets", True),
        ("PySide6/Qt6Core.dll", True),
        ("PySide6/QtSvg.pyd", True),
        ("PySide6/Qt6Network.dll", False),
        ("PySide6/opengl32sw.dll", False),
        ("PySide6/Qt/lib/QtQuick.framework/Versions/A/QtQuick", False),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("ppgui/resources/translations/id.po", True),
    ],
)
def test_the_bundle_keeps_what_each_system_needs(tool, target, is_needed):
    assert tool("contents").is_needed(target, "site-packages/" + target) == is_needed


def test_the_uninstaller_names_each_file_before_its_folder(tool, tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    (tmp_path / "a" / "b" / "c$.dll").touch()
    assert tool("installers").removal_script(tmp_path).splitlines() == [
        r'Delete "$INSTDIR\a\b\c$$.dll"',
        r'RMDir "$INSTDIR\a\b"',
        r'RMDir "$INSTDIR\a"',
    ]


def test_the_notices_hold_every_dependencys_licence(tool):
    notices = tool("notices").third_party_notices()
    for words in ("PYTHON SOFTWARE FOUNDATION LICENSE", "GNU LESSER GENERAL PUBLIC LICENSE", "Apache License"):
        assert words in notices
    assert all(f"\n{name} " in notices.lower() for name in ("numpy", "pyside6_essentials", "lxml", "python-libsbml"))


def test_macos_is_allowed_to_run_compiled_code():
    entitlements = plistlib.loads((PACKAGING / "macos/entitlements.plist").read_bytes())
    assert entitlements["com.apple.security.cs.allow-unsigned-executable-memory"]


def test_the_self_test_passes_outside_the_checkout(tmp_path):
    done = subprocess.run([sys.executable, "-m", "ppgui", "self-test"], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0 and done.stdout.count("\nok ") == 10, done.stdout + done.stderr


def test_the_self_test_fails_if_the_engine_cannot_compile(cli, monkeypatch):
    from ppgui.cli import self_test

    monkeypatch.setenv("PPGUI_ENGINE", "scipy")
    monkeypatch.setattr(self_test, "_CHECKS", dict(list(self_test._CHECKS.items())[:1]))
    outcome = cli("self-test", "--json")
    assert outcome.code == 1 and '"passed": false' in outcome.out and "compiled engine" in outcome.err
