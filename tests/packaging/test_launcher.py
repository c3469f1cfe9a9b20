import importlib.util
from pathlib import Path

import pytest


@pytest.fixture
def launcher(monkeypatch):
    spec = importlib.util.spec_from_file_location("launch", Path(__file__).parents[2] / "packaging" / "launch.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.commands = []
    monkeypatch.setattr(module, "missing_packages", list)
    monkeypatch.setattr(module, "succeeds", lambda *command: module.commands.append(command) or True)
    return module


@pytest.mark.parametrize(
    ("user", "has_sudo", "first_word"), [(0, True, "env"), (1000, True, "sudo"), (1000, False, None)]
)
def test_system_packages_go_in_as_root_or_by_sudo_or_by_hand(launcher, monkeypatch, capsys, user, has_sudo, first_word):
    monkeypatch.setattr(launcher.os, "geteuid", lambda: user, raising=False)
    monkeypatch.setattr(launcher.shutil, "which", lambda name: has_sudo)
    launcher.install_packages(["libegl1"])
    assert {command[0] for command in launcher.commands} == ({first_word} if first_word else set())
    assert ("As root, run: apt-get update" in capsys.readouterr().err) == (first_word is None)
