"""Cuts MATLAB source into statements and functions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_PIECE = re.compile(
    r'(?m)^[ \t]*%\{[ \t]*$|\.\.\.[^\n]*\n?|[%#][^\n]*|"[^"\n]*"'
    r"|(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|\w+|[^\w]"
)
_BLOCK_END = re.compile(r"(?m)^[ \t]*%\}[ \t]*$")
_HEAD = re.compile(r"function\s+(?:\[?([\w\s,]*?)\]?\s*=\s*)?(\w+)\s*(?:\(([\w\s,~]*)\))?\s*")
_OPENERS = ("if", "for", "while", "switch", "try", "parfor")


@dataclass(frozen=True)
class Statement:
    line: int
    text: str
    block: str = ""  # the if, for or while that it is in


@dataclass(eq=False)
class Function:
    name: str
    line: int = 1
    outputs: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()
    body: list[Statement] = field(default_factory=list)


def _statements(source: str) -> Iterator[tuple[int, str]]:
    parts: list[str] = []
    line, first, depth, at = 1, 1, 0, 0
    source += "\n"
    while piece := _PIECE.match(source, at):
        text, at = piece[0], piece.end()
        if text.strip() == "%{":
            at = end.end() if (end := _BLOCK_END.search(source, at)) else len(source)
        elif text in ";,\n" and not depth:
            yield from [(first, "".join(parts).strip())] * bool(parts)
            parts = []
        elif text[0] not in "%#" and (parts or not text.isspace()):
            first = first if parts else line
            depth = max(0, depth + (text in "([{") - (text in ")]}"))
            # Strings all get double quotes, so that a single one can only transpose.
            parts.append(
                " "
                if text.startswith("...")
                else '"' + re.sub(r"\W", " ", text[1:-1]) + '"'
                if text[0] == "'" and len(text) > 1
                else text
            )
        line += source.count("\n", piece.start(), at)
    yield from [(first, "".join(parts).strip())] * bool(parts)


def functions_in(source: str) -> list[Function]:
    """The script first, which has no name."""
    statements = [(line, text, re.split(r"\W", text, maxsplit=1)[0]) for line, text in _statements(source)]
    ends = sum(word.startswith("end") and (text == word) for _, text, word in statements)
    have_ends = ends > sum(word in _OPENERS for _, _, word in statements)
    found, blocks = [Function("")], list[str]()
    inside = found[:]
    for line, text, word in statements:
        if word == "function" and (head := _HEAD.fullmatch(" ".join(text.split())[:2000])):
            outputs, arguments = (tuple((names or "").replace(",", " ").split()) for names in (head[1], head[3]))
            found.append(Function(head[2], line, outputs, arguments))
            inside = [*(inside if have_ends else inside[:1]), found[-1]]
        elif word in _OPENERS:
            blocks.append(word)
        elif text == word and word in ("end", "endfunction", *(f"end{each}" for each in _OPENERS)):
            blocks.pop() if blocks else inside.pop() if len(inside) > 1 else None
        else:
            inside[-1].body.append(Statement(line, text.removeprefix("else ").strip(), blocks[-1] if blocks else ""))
    return found
