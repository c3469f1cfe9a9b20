"""Formulas as straight-line programs.

A program keeps a formula as it was typed, poles included, and computes each shared part once. Running it with
different arithmetics gives machine code, arrays, exact fractions of polynomials or signs.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from ppgui.model.scalars import Scalar, calculate

T = TypeVar("T")
RATIONAL_OPS = frozenset({"number", "variable", "add", "sub", "mul", "div", "neg", "ipow"})
_LARGEST_WHOLE_POWER = 1000


class Node(NamedTuple):
    op: str
    args: tuple[int, ...] = ()  # positions of earlier nodes
    datum: Any = None  # the value of a `number` or `rounded`, the index of an input, or the exponent of `ipow`


@dataclass(frozen=True)
class Program:
    nodes: tuple[Node, ...]
    outputs: tuple[int, ...]

    @cached_property
    def _hash(self) -> int:
        return hash((self.nodes, self.outputs))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def ops(self) -> frozenset[str]:
        return frozenset(node.op for node in self.nodes)

    def run(
        self,
        arithmetic: Mapping[str, Callable[..., T]],
        variables: Sequence[T] = (),
        parameters: Sequence[T] = (),
        time: T | None = None,
    ) -> list[T]:
        """The outputs, computed by the functions that `arithmetic` gives for `number` and for each operation."""
        values: list[Any] = []
        for op, args, datum in self.nodes:
            if op == "ipow":
                values.append(arithmetic[op](values[args[0]], datum))
            elif args:
                values.append(arithmetic[op](*[values[arg] for arg in args]))
            elif op == "variable":
                values.append(variables[datum])
            elif op == "parameter":
                values.append(parameters[datum])
            else:
                values.append(time if op == "time" else arithmetic["number"](datum))
        return [values[output] for output in self.outputs]

    def select(self, outputs: Sequence[int]) -> "Program":
        """The program that computes just these of its nodes."""
        return _pruned(self.nodes, outputs)

    def depends_on(self, *ops: str) -> list[bool]:
        """For each node, whether one of `ops` goes into it."""
        depends: list[bool] = []
        for node in self.nodes:
            depends.append(node.op in ops or any(depends[arg] for arg in node.args))
        return depends

    def with_values(self, values: Sequence[Scalar]) -> "Program":
        """The program with numbers in place of its parameters. A term that a zero switches off is gone."""
        builder = Builder()
        return builder.program(
            builder.include(self, lambda node: builder.number(values[node.datum]) if node.op == "parameter" else None)
        )


def _pruned(nodes: Sequence[Node], outputs: Sequence[int]) -> Program:
    needed = set(outputs)
    for position in range(len(nodes) - 1, -1, -1):
        if position in needed:
            needed.update(nodes[position].args)
    moved = {old: new for new, old in enumerate(sorted(needed))}
    kept = (Node(nodes[old].op, tuple(moved[arg] for arg in nodes[old].args), nodes[old].datum) for old in moved)
    return Program(tuple(kept), tuple(moved[output] for output in outputs))


class Builder:
    """Collects nodes, each once, and works out those that are plain numbers. A node is known by its position."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._positions: dict[Node, int] = {}
        self.zero = self.number(Fraction(0))
        self.one = self.number(Fraction(1))

    def add_node(self, node: Node) -> int:
        position = self._positions.setdefault(node, len(self.nodes))
        if position == len(self.nodes):
            self.nodes.append(node)
        return position

    def number(self, value: Scalar | int) -> int:
        return self.add_node(
            Node("rounded", (), value) if isinstance(value, float) else Node("number", (), Fraction(value))
        )

    def value(self, position: int) -> Scalar | None:
        """The number at `position`, if it is one."""
        node = self.nodes[position]
        return node.datum if node.op in ("number", "rounded") else None

    def apply(self, op: str, *args: int) -> int:
        if op == "when" and (args[1] == self.zero or self.value(args[0]) is not None):
            return args[1] if self.value(args[0]) else self.zero
        values = [value for arg in args if (value := self.value(arg)) is not None]
        if len(values) == len(args):
            return self.number(calculate(op, *values))
        if any(map(math.isnan, values)) or (op == "div" and args[1] == self.zero):
            return self.number(math.nan)
        shorter = self._shorter(op, args[0], args[-1])
        return self.add_node(Node(op, args)) if shorter is None else shorter

    def power(self, base: int, exponent: int) -> int:
        if (value := self.value(base)) is not None:
            return self.number(calculate("ipow", value, exponent))
        if exponent < 0:
            return self.apply("div", self.one, self.power(base, -exponent))
        if exponent <= 1:
            return base if exponent else self.one
        return self.add_node(Node("ipow", (base,), exponent))

    def _shorter(self, op: str, a: int, b: int) -> int | None:
        zero, one, first, last = self.zero, self.one, self.nodes[a], self.nodes[b]
        if op == "mul" and zero in (a, b):
            return zero
        if (op in ("add", "sub") and b == zero) or (op in ("mul", "div") and b == one):
            return a
        if (op == "add" and a == zero) or (op == "mul" and a == one):
            return b
        if op == "sub" and a == zero:
            return self.apply("neg", b)
        if op == "pow" and last.op == "number":
            if last.datum.denominator == 1 and abs(last.datum) <= _LARGEST_WHOLE_POWER:
                return self.power(a, int(last.datum))
            if last.datum == Fraction(1, 2):
                return self.apply("sqrt", a)
        # Responses such as Ivlev's 1 - exp(-a x) must keep their digits when the population is tiny.
        if op == "sub" and a == one and last.op == "exp":
            return self.apply("neg", self.apply("expm1", *last.args))
        if op == "sub" and b == one and first.op == "exp":
            return self.apply("expm1", *first.args)
        if op == "log" and first.op == "add" and one in first.args:
            return self.apply("log1p", first.args[first.args[0] == one])
        return None

    def include(self, program: Program, replace: Callable[[Node], int | None] = lambda node: None) -> list[int]:
        """Copy `program` in, with the inputs that `replace` gives positions for, and return its outputs."""
        positions = self.include_nodes(program, replace)
        return [positions[output] for output in program.outputs]

    def include_nodes(self, program: Program, replace: Callable[[Node], int | None] = lambda node: None) -> list[int]:
        """As `include`, but return the new position of every node."""
        positions: list[int] = []
        for node in program.nodes:
            args = [positions[arg] for arg in node.args]
            if node.op == "ipow":
                positions.append(self.power(args[0], node.datum))
            elif args:
                positions.append(self.apply(node.op, *args))
            else:
                other = replace(node)
                positions.append(self.add_node(node) if other is None else other)
        return positions

    def program(self, outputs: Sequence[int]) -> Program:
        return _pruned(self.nodes, outputs)


def whole_power(base: Any, exponent: int) -> Any:
    """`base` to a positive whole power by repeated squaring, for an arithmetic that only multiplies."""
    if exponent == 1:
        return base
    half = whole_power(base * base, exponent // 2)
    return half * base if exponent % 2 else half
