"""Formulas in Typst's mathematical notation. Whatever is not a known sign goes in as a string, never as markup."""

import re

from ppgui.model.functions import FUNCTIONS
from ppgui.model.names import parts
from ppgui.model.statements import Statement
from ppgui.model.syntax import Tree


def string(text: str) -> str:
    return '"' + re.sub(r'["\\\x00-\x1f]', lambda match: f"\\u{{{ord(match[0]):x}}}", text) + '"'


def _letters(text: str, style: str) -> str:
    return text if re.fullmatch(r"[A-Za-zΑ-Ωα-ω]|[0-9]+", text) else f"{style}({string(text)})"


def name(plain: str) -> str:
    bare = plain.rstrip("'")
    stem, subscript, dots = parts(bare)
    primes = "'" * (dots + len(plain) - len(bare))
    return _letters(stem, "italic") + primes + (f"_({_letters(subscript, 'upright')})" if subscript else "")


def number(text: str) -> str:
    digits, _, exponent = text.lower().partition("e")
    digits = re.sub(r"^\.", "0.", digits).rstrip(".")
    return f"{digits} times 10^({int(exponent)})" if exponent else digits


def _bare(tree: Tree) -> Tree:
    return _bare(tree.children[0]) if tree.kind == "brackets" else tree


def formula(tree: Tree) -> str:
    if tree.kind == "number":
        return number(tree.text)
    if tree.kind == "name":
        return name(tree.text)
    if tree.kind == "brackets":
        inner = _bare(tree)
        is_fraction = inner.kind == "product" and inner.signs[-1] == "/"
        return formula(inner) if is_fraction else f"({formula(inner)})"
    if tree.kind == "unary":
        return f"{tree.text} {_operand(tree.children[0])}"
    if tree.kind == "power":
        base, exponent = tree.children
        is_atom = base.kind == "name" or (base.kind == "number" and "e" not in base.text.lower())
        return f"attach({formula(base) if is_atom else f'({formula(_bare(base))})'}, tr: {formula(_bare(exponent))})"
    if tree.kind == "call":
        return _call(tree)
    return _product(tree) if tree.kind == "product" else " ".join(terms(tree))


def terms(tree: Tree) -> list[str]:
    """The terms of a sum with their signs, between which a line may break."""
    if tree.kind != "sum":
        return [formula(tree)]
    first, *rest = tree.children
    return [formula(first), *(f"{sign} {_operand(term)}" for sign, term in zip(tree.signs, rest, strict=True))]


def _operand(tree: Tree) -> str:
    return f"({formula(tree)})" if tree.kind == "unary" else formula(tree)


def _side_by_side(factors: list[str]) -> str:
    return " ".join(
        f"dot {each}" if index and re.match(r"(attach\()?\d", each) else each for index, each in enumerate(factors)
    )


def _product(tree: Tree) -> str:
    """Each division takes the factors since the last one as its numerator."""
    done: list[str] = []
    waiting: list[Tree] = []

    def written() -> list[str]:
        return [_operand(factor) if done or index else formula(factor) for index, factor in enumerate(waiting)]

    for sign, child in zip(("*", *tree.signs), tree.children, strict=True):
        if sign == "*":
            waiting.append(child)
            continue
        top = formula(_bare(waiting[0])) if len(waiting) == 1 else _side_by_side(written()) if waiting else done.pop()
        done.append(f"frac({top}, {formula(_bare(child))})")
        waiting = []
    return _side_by_side(done + written())


def _call(tree: Tree) -> str:
    arguments = ", ".join(formula(_bare(child)) for child in tree.children)
    if tree.text in ("sqrt", "abs", "floor", "ceil") and len(tree.children) == 1:
        return f"{tree.text}({arguments})"
    return f"op({string(tree.text)})({arguments})" if tree.text in FUNCTIONS else f"{name(tree.text)} ({arguments})"


def left_side(statement: Statement, time: str) -> str:
    if not statement.order:
        arguments = f" ({', '.join(map(name, statement.arguments))})" if statement.arguments else ""
        return name(statement.name) + arguments
    power = f"^{statement.order}" * (statement.order > 1)
    return f"frac(d{power} {name(statement.name)}, d {name(time)}{power})"
