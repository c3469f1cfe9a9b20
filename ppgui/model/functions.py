"""The functions of the model language, in terms of a program's operations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

from ppgui.model.program import Builder


@dataclass(frozen=True)
class Function:
    build: Callable[..., int]  # takes a Builder and the arguments' positions
    fewest: int = 1
    most: int = 1


def _direct(op: str, count: int = 1) -> Function:
    return Function(lambda builder, *args: builder.apply(op, *args), count, count)


def _reciprocal(op: str) -> Function:
    return Function(lambda builder, x: builder.apply("div", builder.one, builder.apply(op, x)))


def _logarithm(base: int) -> Function:
    return Function(lambda b, x: b.apply("div", b.apply("log", x), b.apply("log", b.number(base))))


def _extreme(op: str) -> Function:
    return Function(lambda builder, *args: reduce(lambda a, b: builder.apply(op, a, b), args), 2, 1000)


def _mod(builder: Builder, x: int, period: int) -> int:
    turns = builder.apply("floor", builder.apply("div", x, period))
    return builder.apply("sub", x, builder.apply("mul", period, turns))


_INVERSES = ("asin", "acos", "atan", "asinh", "acosh", "atanh")
_PLAIN = ("exp", "log", "sqrt", "abs", "sign", "step", "floor", "sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS: dict[str, Function] = {
    **{name: _direct(name) for name in _PLAIN + _INVERSES},
    **{"arc" + name[1:]: _direct(name) for name in _INVERSES},
    **{name: _direct("step") for name in ("heaviside", "Heaviside", "heav")},
    "ln": _direct("log"),
    "log10": _logarithm(10),
    "log2": _logarithm(2),
    "sgn": _direct("sign"),
    "sec": _reciprocal("cos"),
    "csc": _reciprocal("sin"),
    "cot": Function(lambda b, x: b.apply("div", b.apply("cos", x), b.apply("sin", x))),
    "sech": _reciprocal("cosh"),
    "csch": _reciprocal("sinh"),
    "coth": _reciprocal("tanh"),
    "ceil": Function(lambda b, x: b.apply("neg", b.apply("floor", b.apply("neg", x)))),
    "atan2": _direct("atan2", 2),
    "pow": _direct("pow", 2),
    "when": _direct("when", 2),
    "mod": Function(_mod, 2, 2),
    "min": _extreme("min"),
    "max": _extreme("max"),
}
