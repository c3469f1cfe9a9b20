"""What a write-up holds, apart from any format. Formulas are text in the model language."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ppgui.model.formulas import tree_of
from ppgui.model.names import STAR
from ppgui.report.notation import Notation


@dataclass(frozen=True)
class Math:
    """A formula or a relation. With `rows`, it is that name set equal to a matrix."""

    formula: str
    rows: tuple[tuple[str, ...], ...] = ()

    @property
    def plain(self) -> str:
        matrix = " = [" + "; ".join(", ".join(row) for row in self.rows) + "]" if self.rows else ""
        return (self.formula + matrix).replace(STAR, "")

    def pieces(self, notation: Notation) -> list[str]:
        """Between which a line may break."""
        pieces = notation.terms(tree_of(self.formula))
        cells = [[notation.formula(tree_of(cell)) for cell in row] for row in self.rows]
        return [f"{pieces[0]} = {notation.matrix(cells)}"] if cells else pieces


@dataclass(frozen=True)
class Mark:
    """A tick, a cross, or neither, with the present values that decide it."""

    holds: bool | None
    text: str = ""

    @property
    def plain(self) -> str:
        return f"{ {True: '✓', False: '✗', None: '–'}[self.holds] } {self.text}".strip()


Inline = str | Math | Mark
Text = tuple[Inline, ...]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Display:
    math: Math
    note: Text = ()  # set beside it


@dataclass(frozen=True)
class Table:
    header: tuple[Text, ...]
    rows: tuple[tuple[Text, ...], ...]


Block = Heading | Paragraph | Display | Table


def phrase(template: str, **fields: Inline | Sequence[Inline]) -> Text:
    """The template with each {field} filled in. What goes in is never read as a template itself."""
    pieces: list[Inline] = []
    for index, piece in enumerate(re.split(r"\{(\w+)\}", template)):
        value = fields[piece] if index % 2 else piece
        pieces += [value] if isinstance(value, Inline) else value
    return tuple(piece for piece in pieces if piece != "")


def say(template: str, **fields: Inline | Sequence[Inline]) -> Paragraph:
    return Paragraph(phrase(template, **fields))


def series(items: Iterable[Inline], last: str = " and ") -> Text:
    *first, final = items
    return (*(piece for item in first[:-1] for piece in (item, ", ")), *first[-1:], *[last] * bool(first), final)


def maths_in(block: Block) -> Iterator[Math]:
    found: list[Math] = []
    with_maths(block, lambda math: found.append(math) or math)  # type: ignore[func-returns-value]
    return iter(found)


def with_maths(block: Block, change: Callable[[Math], Math]) -> Block:
    def text(pieces: Text) -> Text:
        return tuple(change(piece) if isinstance(piece, Math) else piece for piece in pieces)

    if isinstance(block, Paragraph):
        return Paragraph(text(block.text))
    if isinstance(block, Display):
        return Display(change(block.math), text(block.note))
    if isinstance(block, Table):
        return replace(
            block, header=tuple(map(text, block.header)), rows=tuple(tuple(map(text, row)) for row in block.rows)
        )
    return block
