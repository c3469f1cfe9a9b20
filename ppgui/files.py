"""Reading and writing files: the one place that decodes text, and the one that saves."""

import codecs
import contextlib
import os
import shutil
from pathlib import Path

from ppgui.errors import InputError
from ppgui.language import tr

_LARGEST_TEXT = 8_000_000


def read_text(path: Path) -> str:
    """The text of a UTF-8 or UTF-16 file, with plain newlines."""
    try:
        with path.open("rb") as file:
            raw = file.read(_LARGEST_TEXT + 1)
    except OSError as error:
        raise InputError(tr("Cannot read {path}: {strerror}.", path=path, strerror=error.strerror)) from error
    if len(raw) > _LARGEST_TEXT:
        raise InputError(tr("{name} is too large to be a model.", name=path.name))
    encoding = "utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(
            tr("{name}, line {line}: this is not UTF-8 text. Save the file as UTF-8.", name=path.name, line=line)
        ) from error
    if "\0" in text:
        raise InputError(tr("{name} is not UTF-8 text. Save the model as plain text, in UTF-8.", name=path.name))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def write_atomically(path: Path, content: bytes) -> None:
    """Replace the file at `path` whole, or leave it as it was."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise InputError(tr("Cannot write {path}: {strerror}.", path=path, strerror=error.strerror)) from error


def check_folder(path: Path) -> None:
    """So that a mistake shows before a long computation, and not after it."""
    if not path.resolve().parent.is_dir():
        raise InputError(tr("Cannot write {path}: there is no such folder.", path=path))


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(tr("Cannot write {path}: {strerror}.", path=path, strerror=error.strerror)) from error
