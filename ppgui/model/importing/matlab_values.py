"""What a MATLAB name may stand for, with formulas in place of numbers."""

from collections.abc import Callable, MutableMapping
from dataclasses import dataclass, field
from functools import reduce

from ppgui.language import tr
from ppgui.model.importing.converted import Refusal
from ppgui.model.importing.foreign import Node
from ppgui.model.importing.matlab_source import Function
from ppgui.model.importing.terms import Operation, Symbol, Term, apply, compared, logic

LARGEST = 10_000  # entries
Matrix = list[list[Term]]


@dataclass(frozen=True, eq=False)
class Closure:
    """An anonymous function, with the values that it saw when it was made."""

    node: Node
    scope: "Scope"
    line: int


@dataclass(eq=False)
class State:
    """The solver's vector of variables, whose length shows only from its use."""

    name: str
    line: int
    variables: dict[int, Symbol] = field(default_factory=dict)
    size: int = 0

    def at(self, index: int) -> Symbol:
        return self.variables.setdefault(index, Symbol(f"{self.name}{index + 1}", self.line, order=1))


@dataclass(frozen=True)
class Span:
    """The ends of a range of times."""

    first: Term
    last: Term


Value = (
    Term | Matrix | Closure | Function | State | Span | dict[str, "Value"] | Refusal
)  # a refusal counts only if it is used
Scope = MutableMapping[str, Value]


def as_matrix(value: Value, line: int) -> Matrix:
    if isinstance(value, State):
        return [[value.at(index)] for index in range(value.size or 1 + max(value.variables, default=0))]
    if isinstance(value, list | str | Symbol | Operation):
        return value if isinstance(value, list) else [[value]]
    raise value if isinstance(value, Refusal) else Refusal(tr("only numbers and formulas can be used here."), line)


def entries(value: Value, line: int) -> list[Term]:
    return [entry for column in zip(*as_matrix(value, line), strict=True) for entry in column]


def scalar(value: Value, line: int) -> Term:
    if len(found := entries(value, line)) != 1:
        raise Refusal(tr("one number is needed here, not a list."), line)
    return found[0]


def simplified(matrix: Matrix, line: int) -> Value:
    if len({len(row) for row in matrix}) > 1 or sum(map(len, matrix)) > LARGEST:
        raise Refusal(tr("the sizes of these lists do not fit."), line)
    return matrix[0][0] if len(matrix) == 1 == len(matrix[0]) else matrix


def each_entry(change: Callable[..., Term], values: list[Value], line: int) -> Value:
    matrices = [as_matrix(value, line) for value in values]
    shapes = {(len(each), len(each[0]) if each else 0) for each in matrices} - {(1, 1)}
    if len(shapes) > 1:
        raise Refusal(tr("the sizes of these lists do not fit."), line)
    rows, columns = shapes.pop() if shapes else (1, 1)
    return simplified(
        [
            [change(*(each[i % len(each)][j % len(each[0])] for each in matrices)) for j in range(columns)]
            for i in range(rows)
        ],
        line,
    )


def combined(sign: str, a: Value, b: Value, line: int) -> Value:
    left, right = as_matrix(a, line), as_matrix(b, line)
    is_one = [len(each) == 1 == len(each[0]) for each in (left, right)]
    if (
        sign == "*"
        and not any(is_one)
        and left
        and len(left[0]) == len(right)
        and len(left) * sum(map(len, right)) <= 10 * LARGEST
    ):
        products = (
            [[apply("*", x, y) for x, y in zip(row, column, strict=True)] for column in zip(*right, strict=True)]
            for row in left
        )
        return simplified([[reduce(lambda x, y: apply("+", x, y), terms) for terms in row] for row in products], line)
    if (sign == "*" and not any(is_one)) or (sign == "/" and not is_one[1]) or (sign == "^" and not all(is_one)):
        raise Refusal(tr("the sizes of these lists do not fit."), line)
    sign = sign.lstrip(".").replace("~", "!")

    def operation(x: Term, y: Term) -> Term:
        if sign[0] in "&|":
            return logic("and" if sign[0] == "&" else "or", x, y)
        return apply(sign, x, y) if sign in "+-*/^" else compared(sign, x, y)

    return each_entry(operation, [left, right], line)


def constant(term: Term, depth: int = 0) -> float | None:
    """Its value, if it is a plain number or a name for one."""
    if isinstance(term, str):
        return None if term in ("t", "pi") else float(term)
    if depth > 50:
        return None
    if isinstance(term, Symbol):
        return None if term.order or term.value is None else constant(term.value, depth + 1)
    value = constant(term.operands[0], depth + 1) if term.name == "neg" else None
    return None if value is None else -value
