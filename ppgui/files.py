"""Reading and writing files: the one place that decodes text, and the one that saves."""

import codecs
import contextlib
import errno
import os
import shutil
from collections.abc import Collection
from pathlib import Path

from ppgui.errors import InputError
from ppgui.language import tr

_LARGEST_TEXT = 8_000_000


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or else Windows-1252, with plain newlines."""
    try:
        with path.open("rb") as file:
            raw = file.read(_LARGEST_TEXT + 1)
    except OSError as error:
        raise InputError(tr("Cannot read {path}: {strerror}.", path=path, strerror=error.strerror)) from error
    if len(raw) > _LARGEST_TEXT:
        raise InputError(tr("{name} is too large to be a model.", name=path.name))
    text = _decoded(raw)
    if text is None or "\0" in text or raw.startswith((b"%PDF", b"{\\rtf", b"PK\x03\x04", b"\xd0\xcf")):
        raise InputError(tr("{name} is not plain text. Copy the equations out of it, and paste them.", name=path.name))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decoded(raw: bytes) -> str | None:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in raw:  # UTF-16 with no mark, if anything
        encodings = ["utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"] * (
            4 * raw.count(0) > len(raw)
        )
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        with contextlib.suppress(UnicodeDecodeError):
            return raw.decode(encoding)
    return None


def write_atomically(path: Path, content: bytes) -> None:
    """Replace the file at `path` whole, or leave it as it was."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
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


def suffix_among(path: Path, suffixes: Collection[str]) -> str:
    if path.suffix.lower() not in suffixes:
        raise InputError(
            tr(
                "Cannot tell the format of {name}. End its name with {suffixes}.",
                name=path.name,
                suffixes=", ".join(suffixes),
            )
        )
    return path.suffix.lower()


def check_folder(path: Path) -> None:
    """So that a mistake shows before a long computation, and not after it."""
    if not path.resolve().parent.is_dir():
        raise InputError(tr("Cannot write {path}: there is no such folder.", path=path))


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(tr("Cannot write {path}: {strerror}.", path=path, strerror=error.strerror)) from error
