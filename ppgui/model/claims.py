"""Reads the results that a user wants checked."""

import re
from dataclasses import dataclass, replace

from ppgui.errors import InputError
from ppgui.language import later, tr
from ppgui.model.formulas import lowered, relations
from ppgui.model.model import Model
from ppgui.model.names import plain
from ppgui.model.program import Builder, Node, Program
from ppgui.model.syntax import Tree, joined

_POINT_TYPES = {
    "hopf": "hopf",
    "fold": "fold",
    "saddle-node": "fold",
    "transcritical": "branch-point",
    "pitchfork": "branch-point",
}
_EXAMPLES = later("Write a point such as (0.5, 1 - c), or x = ..., J12 = ..., a parameter = ..., or a polynomial = 0.")


@dataclass(frozen=True)
class Claim:
    kind: str  # state, relation, entry or critical
    text: str
    program: Program  # the claimed values; for a relation, its left side less its right
    places: tuple[int, ...] = ()  # the variables; the entry's row and column; or the parameter
    typed: tuple[str, ...] = ()  # the numbers as typed, if they are all plain numbers
    point_type: str = ""


def _typed(trees: list[Tree]) -> tuple[str, ...]:
    def digits(tree: Tree) -> str:
        return (
            tree.text.strip("+") + digits(tree.children[0])
            if tree.kind == "unary"
            else tree.text
            if tree.kind == "number"
            else "?"
        )

    texts = tuple(map(digits, trees))
    return () if any("?" in text or "--" in text for text in texts) else texts


def read_claims(model: Model, text: str) -> list[Claim]:
    """One for each line, except that a line which defines a new name only serves the others."""
    # x* is how theses write an equilibrium's x.
    lines = [
        re.sub(r"(?<=\w)\*(?=\s*(?:$|[=,)/^+*-]))(?<!\*\*)(?!\*\d)", "", line.partition("#")[0]).strip()
        for line in re.split(r"[\n;]", text)
    ]
    helpers: dict[str, str] = {}
    statements = []
    for line in filter(None, lines):
        name, equals, right = (part.strip() for part in line.partition("="))
        is_new = equals and name.isidentifier() and plain(name) not in (*model.variables, *model.parameter_names)
        if is_new and not _entry(model, name) and not _is_tuple(right):
            helpers[plain(name)] = right
        else:
            statements.append(right if equals and _is_tuple(right) else line)
    if not statements:
        raise InputError(tr("There is nothing to check. {examples}", examples=tr(_EXAMPLES)))
    return [_claim(model, line, helpers) for line in statements]


def _is_tuple(text: str) -> bool:
    trees = relations(text) if text.startswith("(") else []
    return len(trees) == 1 and trees[0].children[0].kind == "brackets" and len(trees[0].children[0].children) > 1


def _entry(model: Model, left: str) -> tuple[int, int] | None:
    match = re.fullmatch(r"[Jj](?:(\d)(\d)|\s*[(\[]\s*(\w+)\s*,\s*(\w+)\s*[)\]])", plain(left.strip()))
    if not match or plain(left.strip()) in (*model.variables, *model.parameter_names):
        return None
    row, column = (int(each) - 1 if each.isdigit() else model.index(each) for each in filter(None, match.groups()))
    if not (min(row, column) >= 0 and max(row, column) < len(model.variables)):
        raise InputError(
            tr(
                "The Jacobian has no entry {left}: it is {count} by {count}.",
                left=left.strip(),
                count=len(model.variables),
            )
        )
    return row, column


def _program(model: Model, text: str, trees: list[Tree], helpers: dict[str, str], depth: int = 0) -> Program:
    if depth > len(helpers):
        raise InputError(tr("'{text}' is defined in terms of itself.", text=text[:60]))
    builder, first, formulas = Builder(), len(model.parameter_names), list(helpers.values())

    def written_out(node: Node) -> int | None:
        if node.op != "parameter" or node.datum < first:
            return None
        formula = formulas[node.datum - first]
        return builder.include(_program(model, formula, [_one(formula)], helpers, depth + 1))[0]

    return builder.program(builder.include(lowered(model, text, trees, list(helpers)), written_out))


def _one(text: str) -> Tree:
    found = relations(text)
    if len(found) != 1 or found[0].signs:
        raise InputError(tr("'{text}' should be one formula. {examples}", text=text[:60], examples=tr(_EXAMPLES)))
    return found[0].children[0]


def _claim(model: Model, line: str, helpers: dict[str, str]) -> Claim:
    word, body = re.fullmatch(rf"(?:({'|'.join(_POINT_TYPES)})\b(?: at|:)?)?\s*(.*)", line, re.IGNORECASE).groups()  # type: ignore[union-attr]
    left, equals, right = body.partition("=")
    if equals and (entry := _entry(model, left)):
        return Claim("entry", line, _program(model, right, [_one(right)], helpers), entry, _typed([_one(right)]))
    found = relations(body)
    if _is_tuple(body) and not equals:
        trees = list(found[0].children[0].children)
        if len(trees) != len(model.variables):
            raise InputError(
                tr(
                    "'{line}' has {count} coordinates, but the model has {count2}: {variables}.",
                    line=line[:60],
                    count=len(trees),
                    count2=len(model.variables),
                    variables=", ".join(model.variables),
                )
            )
        return Claim("state", line, _program(model, body, trees, helpers), tuple(range(len(trees))), _typed(trees))
    if not found or any(each.signs not in ((), ("=",)) for each in found):
        raise InputError(tr("Cannot tell what '{line}' claims. {examples}", line=line[:60], examples=tr(_EXAMPLES)))
    names = [plain(each.children[0].text) if each.signs and each.children[0].kind == "name" else "" for each in found]
    trees = [each.children[-1] for each in found]
    if set(names) <= set(model.variables):
        claim = Claim(
            "state", line, _program(model, body, trees, helpers), tuple(map(model.index, names)), _typed(trees)
        )
        if not any(node.op == "variable" for node in claim.program.nodes) or len(found) > 1:
            return claim
    elif (
        len(found) == 1
        and names[0] in model.parameter_names
        and "variable" not in (program := _program(model, body, trees, helpers)).ops
    ):
        return Claim(
            "critical",
            line,
            program,
            (model.parameter_names.index(names[0]),),
            _typed(trees),
            _POINT_TYPES.get((word or "").lower(), ""),
        )
    sides = [replace(side, kind="brackets", text="", signs=(), children=(side,)) for side in found[0].children]
    program = _program(model, body, [joined("sum", sides, ("-",) * (len(sides) - 1))], helpers)
    if len(found) > 1 or "variable" not in program.ops:
        raise InputError(tr("Cannot tell what '{line}' claims. {examples}", line=line[:60], examples=tr(_EXAMPLES)))
    return Claim("relation", line, program)
