"""Writing LLVM IR as ordinary arithmetic. No other module builds instructions.

A `Value` is a number, a whole number or a truth value: either one, or one for each SIMD lane. Operators on values
emit instructions; `for` over `Code.each` or `Code.repeat` emits a loop, whose Python body runs once.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from typing import Any, TypeAlias

from llvmlite import ir

LANES = 8  # two AVX2 registers, so that one's latency hides behind the other
NUMBER = ir.DoubleType()
WHOLE = ir.IntType(64)
LANE_NUMBERS = ir.VectorType(NUMBER, LANES)
_POINTER = ir.PointerType()
Operand: TypeAlias = "Value | float"


def _binary(for_numbers: str, for_others: str, swap: bool = False) -> Callable[["Value", Operand], "Value"]:
    def method(self: "Value", other: Operand) -> "Value":
        a, b = self.code.alike(*((other, self) if swap else (self, other)))
        if a.is_number:
            return Value(self.code, getattr(self.code.builder, for_numbers)(a.ir, b.ir, flags=self.code.flags))
        return Value(self.code, getattr(self.code.builder, for_others)(a.ir, b.ir))

    return method


def _comparison(sign: str) -> Callable[["Value", Operand], "Value"]:
    def method(self: "Value", other: Operand) -> "Value":
        a, b = self.code.alike(self, other)
        compare = self.code.builder.fcmp_ordered if a.is_number else self.code.builder.icmp_signed
        return Value(self.code, compare(sign, a.ir, b.ir))

    return method


class Value:
    """Every comparison with NaN is false."""

    def __init__(self, code: "Code", value: Any) -> None:
        self.code = code
        self.ir = value
        self.has_lanes = isinstance(value.type, ir.VectorType)
        self.element = value.type.element if self.has_lanes else value.type
        self.is_number = self.element == NUMBER

    __add__ = _binary("fadd", "add")
    __radd__ = _binary("fadd", "add", swap=True)
    __sub__ = _binary("fsub", "sub")
    __rsub__ = _binary("fsub", "sub", swap=True)
    __mul__ = _binary("fmul", "mul")
    __rmul__ = _binary("fmul", "mul", swap=True)
    __truediv__ = _binary("fdiv", "sdiv")
    __rtruediv__ = _binary("fdiv", "sdiv", swap=True)
    __and__ = _binary("", "and_")
    __or__ = _binary("", "or_")
    __lt__ = _comparison("<")
    __le__ = _comparison("<=")
    __gt__ = _comparison(">")
    __ge__ = _comparison(">=")
    equals = _comparison("==")

    def __bool__(self) -> bool:
        raise TypeError("a Value is known only when the code runs; use Code.when or where")

    def __neg__(self) -> "Value":
        return Value(self.code, self.code.builder.fneg(self.ir))

    def __invert__(self) -> "Value":
        return Value(self.code, self.code.builder.xor(self.ir, self.code.alike(self, 1)[1].ir))

    def __abs__(self) -> "Value":
        return self.intrinsic("fabs")

    def intrinsic(self, name: str) -> "Value":
        suffix = f"v{LANES}f64" if self.has_lanes else "f64"
        return self.code.call_named(f"llvm.{name}.{suffix}", self)

    def sqrt(self) -> "Value":
        return self.intrinsic("sqrt")

    def times_plus(self, factor: Operand, term: Operand) -> "Value":
        """Fused, where the processor can."""
        others = (self.code.alike(self, each)[1] for each in (factor, term))
        return self.code.call_named(f"llvm.fmuladd.v{LANES}f64", self, *others)

    def power_of_two(self) -> "Value":
        """Of whole numbers from -1022 to 1023. Adding 2^52 puts them in the last bits, which become the exponent."""
        builder, wholes = self.code.builder, ir.VectorType(WHOLE, LANES)
        bits = builder.bitcast((self + (2.0**52 + 1023)).ir, wholes)
        return Value(self.code, builder.bitcast(builder.shl(bits, wholes(WHOLE(52))), LANE_NUMBERS))

    def is_finite(self) -> "Value":
        return abs(self) < math.inf

    def any(self) -> "Value":
        bits = self.code.builder.bitcast(self.ir, ir.IntType(LANES))
        return Value(self.code, self.code.builder.icmp_unsigned("!=", bits, bits.type(0)))

    def leading(self) -> "Value":
        """In how many lanes it is true, counting from the first."""
        builder = self.code.builder
        bits = builder.zext(builder.bitcast(self.ir, ir.IntType(LANES)), WHOLE)
        return Value(self.code, builder.cttz(builder.not_(bits), ir.IntType(1)(0)))

    def lane(self, lane: int) -> "Value":
        return Value(self.code, self.code.builder.extract_element(self.ir, WHOLE(lane)))

    def whole(self) -> "Value":
        return Value(self.code, self.code.builder.fptosi(self.ir, WHOLE))

    def number(self) -> "Value":
        return Value(self.code, self.code.builder.sitofp(self.ir, NUMBER))

    def spread(self) -> "Value":
        """The same value in every lane."""
        if self.has_lanes:
            return self
        builder, blank = self.code.builder, ir.Constant(ir.VectorType(self.element, LANES), ir.Undefined)
        first = builder.insert_element(blank, self.ir, WHOLE(0))
        return Value(self.code, builder.shuffle_vector(first, blank, ir.VectorType(ir.IntType(32), LANES)(None)))


def where(condition: Value, yes: Operand, no: Operand) -> Value:
    code = condition.code
    a, b = code.alike(yes, no, with_lanes=condition.has_lanes)
    return Value(code, code.builder.select(condition.ir, a.ir, b.ir))


def maximum(a: Value, b: Operand) -> Value:
    """`b` where either is NaN."""
    return where(a > b, a, b)


def minimum(a: Value, b: Operand) -> Value:
    """`b` where either is NaN."""
    return where(a < b, a, b)


def dot(weights: Iterable[float], terms: Sequence["Array"], index: Value) -> Value:
    """The weighted sum of the arrays' entries at `index`."""
    products = (term[index] * weight for weight, term in zip(weights, terms, strict=False) if weight)
    return reduce(operator.add, products)


def gathered(values: Sequence[Value]) -> Value:
    """One of `values` in each lane."""
    code, lanes = values[0].code, ir.Constant(LANE_NUMBERS, ir.Undefined)
    for lane, value in enumerate(values):
        lanes = code.builder.insert_element(lanes, value.ir, WHOLE(lane))
    return Value(code, lanes)


def library_call(name: str, *arguments: Value) -> Value:
    """A function of the C library, called once for each lane."""
    code = arguments[0].code
    inputs = [code.cell(argument.spread()) for argument in arguments]
    output = code.cell(inputs[0].value)
    for lane in code.each(LANES):
        output.lane(lane).value = code.call_named(name, *(each.lane(lane).value for each in inputs))
    return output.value


class Array:
    """Memory holding one `kind` of value every `stride` words. An array of one entry is a cell: see `value`."""

    def __init__(self, code: "Code", base: Any, kind: Any = NUMBER, stride: int = 1, words: int = 0) -> None:
        self.code = code
        self.kind = kind
        self._base = base
        self._stride = stride
        self._words = words  # added last, where it costs nothing and is in scope

    def _past_base(self, words: Any) -> Any:
        return self.code.builder.gep(self._base, [words], inbounds=True, source_etype=NUMBER)

    @property
    def pointer(self) -> Any:
        return self._past_base(WHOLE(self._words)) if self._words else self._base

    def offset(self, words: "Value | int", kind: Any = None, stride: int | None = None) -> "Array":
        base, fixed = (self._past_base(words.ir), 0) if isinstance(words, Value) else (self._base, words)
        return Array(self.code, base, kind or self.kind, stride or self._stride, self._words + fixed)

    def at(self, index: "Value | int") -> "Array":
        """The array from entry `index` on."""
        return self.offset(index * self._stride if self._stride > 1 else index)

    def lane(self, lane: Value) -> "Array":
        """One lane of an array of lanes."""
        return self.offset(lane, NUMBER)

    def unless(self, condition: Value, other: "Array") -> "Array":
        """This array, or `other` where the condition holds, with no branch."""
        return Array(self.code, self.code.builder.select(condition.ir, other.pointer, self.pointer), self.kind)

    def array_at(self, index: int, kind: Any = NUMBER) -> "Array":
        """The array whose address is entry `index`."""
        return Array(self.code, self.code.builder.load(self.at(index).pointer, typ=_POINTER), kind)

    @property
    def value(self) -> Value:
        return Value(self.code, self.code.builder.load(self.pointer, typ=self.kind, align=8))

    @value.setter
    def value(self, value: Operand) -> None:
        like = Value(self.code, ir.Constant(self.kind, None))
        self.code.builder.store(self.code.alike(like, value)[1].ir, self.pointer, align=8)

    def __getitem__(self, index: "Value | int") -> Value:
        return self.at(index).value

    def __setitem__(self, index: "Value | int", value: Operand) -> None:
        self.at(index).value = value

    def polled(self) -> Value:
        """A whole number that another thread may change."""
        return Value(self.code, self.code.builder.load_atomic(self.pointer, "monotonic", 8, typ=WHOLE))

    def call(self, *arguments: "Array") -> None:
        """Call the function at this address."""
        signature = ir.FunctionType(ir.VoidType(), [_POINTER] * len(arguments))
        builder = self.code.builder
        callee = builder.inttoptr(builder.ptrtoint(self.pointer, WHOLE), ir.PointerType(signature))
        builder.call(callee, [argument.pointer for argument in arguments])


class Code:
    """A module with one function, which takes pointers and returns nothing."""

    NAME = "run"

    def __init__(self, argument_count: int, fuse: bool) -> None:
        """`fuse` allows fused multiply-adds. Rates go without, so that a*x - a*x is exactly zero."""
        self.module = ir.Module()
        function = ir.Function(self.module, ir.FunctionType(ir.VoidType(), [_POINTER] * argument_count), self.NAME)
        function.attributes.add("nounwind")
        self._cells = ir.IRBuilder(function.append_basic_block())
        self._body = function.append_basic_block()
        self.builder = ir.IRBuilder(self._body)
        self.flags = ("contract",) if fuse else ()
        self.arguments = [Array(self, argument) for argument in function.args]

    def finish(self) -> str:
        self._cells.branch(self._body)
        self.builder.ret_void()
        return str(self.module)

    def constant(self, value: float, kind: Any = LANE_NUMBERS) -> Value:
        if isinstance(kind, ir.VectorType):
            return Value(self, kind(self.constant(value, kind.element).ir))
        return Value(self, kind(float(value) if kind == NUMBER else value))

    def lane_numbers(self) -> Value:
        """1, 2, 3, ..."""
        return Value(self, LANE_NUMBERS([float(lane + 1) for lane in range(LANES)]))

    def alike(self, a: Operand, b: Operand, with_lanes: bool = False) -> tuple[Value, Value]:
        """Two operands as values of one type."""
        values = [operand for operand in (a, b) if isinstance(operand, Value)]
        element = values[0].element if values else NUMBER
        with_lanes = with_lanes or any(value.has_lanes for value in values)

        def convert(operand: Operand) -> Value:
            if isinstance(operand, Value):
                return operand.spread() if with_lanes else operand
            return self.constant(operand, ir.VectorType(element, LANES) if with_lanes else element)

        return convert(a), convert(b)

    def cell(self, initial: Operand = 0.0, kind: Any = LANE_NUMBERS) -> Array:
        """A variable, set to `initial` here."""
        kind = initial.ir.type if isinstance(initial, Value) else kind
        pointer = self._cells.alloca(kind)
        pointer.type = _POINTER
        cell = Array(self, pointer, kind)
        cell.value = initial
        return cell

    def call_named(self, name: str, *arguments: Value) -> Value:
        kinds = [argument.ir.type for argument in arguments]
        function = self.module.globals.get(name) or ir.Function(self.module, ir.FunctionType(kinds[0], kinds), name)
        return Value(self, self.builder.call(function, [argument.ir for argument in arguments]))

    @contextmanager
    def when(self, condition: Value) -> Iterator[None]:
        with self.builder.if_then(condition.ir):
            yield

    def repeat(self, condition: Callable[[], Value]) -> Iterator[None]:
        """A loop that runs while `condition` holds."""
        test, body, after = (self.builder.append_basic_block() for _ in range(3))
        self.builder.branch(test)
        self.builder.position_at_end(test)
        self.builder.cbranch(condition().ir, body, after)
        self.builder.position_at_end(body)
        yield
        self.builder.branch(test)
        self.builder.position_at_end(after)

    def each(self, stop: "Value | int", start: "Value | int" = 0) -> Iterator[Value]:
        """A loop from `start` up to, but not including, `stop`."""
        counter = self.cell(start, WHOLE)
        for _ in self.repeat(lambda: counter.value < stop):
            index = counter.value
            yield index
            counter.value = index + 1
