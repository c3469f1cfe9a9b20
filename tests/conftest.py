import json
import os
from typing import NamedTuple

import pytest

# Off screen, Qt has no fonts on Windows.
os.environ["QT_QPA_PLATFORM"] = "windows" if os.name == "nt" else "offscreen"


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process."""
    from ppgui.cli.main import main

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def model_file(tmp_path):
    def write(text, name="model.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write
