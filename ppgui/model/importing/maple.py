"""Maple input: := assignments, and equations in diff or D. It is read, never run."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ppgui.language import tr
from ppgui.model.importing.converted import Converted, Refusal, Settings
from ppgui.model.importing.foreign import Grammar, Node, leftmost, read
from ppgui.model.importing.terms import Printer, Symbol, Term, apply, chosen, compared

_SIGNS = {"+": 6, "-": 6, "*": 7, "/": 7, "^": 9, "**": 9}
_RELATIONS = ("<", ">", "<=", ">=", "<>")
_GRAMMAR = Grammar(_SIGNS | {"->": 1, "union": 5, "=": 2, "..": 4, "$": 5} | dict.fromkeys(_RELATIONS, 3), 6)
_SAME = (
    "exp ln log log10 sqrt abs min max floor ceil sin cos tan sinh cosh tanh sec csc cot sech arcsin "
    "arccos arctan arcsinh arccosh arctanh"
)
_FUNCTIONS = {name: name for name in _SAME.split()} | {"signum": "sign", "Heaviside": "step"}
_PIECE = re.compile(r'#[^\n]*|"[^"\n]*"|`[^`\n]*`|(?m:^[ \t]*>)|:[=:-]|[^;:#"`\n]+|[\s\S]')
_MOST_WORK = 300_000


@dataclass(frozen=True)
class _Stored:
    """A list, an equation or a function, with the names as they stood when it was assigned."""

    node: Node
    scope: Mapping[str, "Symbol | _Stored"]
    line: int


def _statements(source: str) -> Iterator[tuple[int, str]]:
    parts: list[str] = []
    line = first = 1
    for text in (*_PIECE.findall(source), ";"):
        # Maple's own prompt starts a new statement, even after one with no semicolon.
        if text in (";", ":") or text.strip() == ">":
            yield from [(first, "".join(parts).strip())] * bool(parts)
            parts = []
        elif text[0] != "#" and (parts or not text.isspace()):
            first = first if parts else line
            parts.append(re.sub(r"\W", "", text) if text[0] == "`" else text)
        line += text == "\n"


def convert(source: str) -> Converted:
    return _Worksheet().converted(source)


def _name_of(node: Node) -> str:
    """With its subscript, if it has one; empty if it is no name."""
    if node.kind == "index" and all(part.kind in ("name", "number") for part in node.parts):
        return "_".join(part.text for part in node.parts)
    return node.text.replace("__", "_") if node.kind == "name" else ""


def _derivative(node: Node) -> tuple[str, int, Node] | None:
    """The function, the order and the argument, of x(t), diff(x(t), t$2) or D(x)(0)."""
    if node.kind != "call" or len(node.parts) < 2:
        return None
    callee, first, *rest = node.parts
    if callee.text in ("diff", "Diff") and rest and (inner := _derivative(first)):
        orders = [
            int(each.parts[1].text) if each.kind == "$" and re.fullmatch(r"\d\d?", each.parts[1].text) else 1
            for each in rest
        ]
        return inner[0], inner[1] + sum(orders), inner[2]
    if callee.kind == "call" and callee.parts[0].text == "D" and len(callee.parts) == 2 and not rest:
        return _name_of(callee.parts[1]), 1, first
    return (_name_of(callee), 0, first) if _name_of(callee) and not rest else None


class _Worksheet:
    def __init__(self) -> None:
        self._result = Converted()
        self._scope: dict[str, Symbol | _Stored] = {}
        self._assigned: dict[Symbol, _Stored] = {}
        self._equations: dict[str, _Stored] = {}
        self._variables: dict[str, Symbol] = {}
        self._starts: dict[tuple[str, int], _Stored] = {}
        self._given: dict[str, _Stored] = {}  # in a list such as {a = 1}, for subs
        self._free: dict[str, Symbol] = {}
        self._functions: dict[int, Symbol] = {}
        self._spans: dict[str, Node] = {}
        self._points: list[tuple[list[str], _Stored]] = []
        self._time, self._work = "t", 0

    def converted(self, source: str) -> Converted:
        for line, text in _statements(source):
            self._read(text, line)
        if not self._equations:
            raise Refusal(tr("there is no equation of the form diff(x(t), t) = …"), 1)
        for name, stored in self._equations.items():
            self._variables[name].value = self._term(stored.node.parts[1], stored, {})
        for names, stored in self._points[:1]:
            for name, value in zip(names, stored.node.parts[1:], strict=False):
                self._starts.setdefault((name, 0), _Stored(value, stored.scope, stored.line))
        starts = [
            (self._variables[name], order, self._term(each.node, each, {}))
            for (name, order), each in self._starts.items()
            if name in self._variables
        ]
        Printer(self._result, list(self._variables.values())).write(starts)
        span = self._spans.get(self._time)
        if (
            span
            and [part.kind for part in span.parts] == ["number"] * 2
            and not float(span.parts[0].text)
            and 0 < float(span.parts[1].text) < 1e300
        ):
            self._result.settings = [Settings(until=float(span.parts[1].text))]
        return self._result

    def _read(self, text: str, line: int) -> None:
        self._work += len(self._scope)
        if self._work > 20 * _MOST_WORK:
            raise Refusal(tr("the model is too large once its functions are written out."), line)
        if re.match(r"(for|while|if)\b|.{0,200}\bproc\b", text) and (":=" in text or "diff" in text):
            raise Refusal(tr("loops, conditions and procedures cannot be read."), line)
        left, is_assignment, right = text.partition(":=")
        try:
            node, name = (
                read(f"[{right or left}]", _GRAMMAR, line),
                _name_of(read(left, _GRAMMAR, line)) if is_assignment else "",
            )
        except Refusal:
            if "=" in (right or left) and re.search(r"\b(diff|D) ?\(", text):
                raise
            self._scope.pop(left.strip(), None)
            self._result.note(line, tr("'{text}' is not an equation, and is passed over.", text=text[:50]))
            return
        stored = _Stored(node.parts[0] if len(node.parts) == 1 else node, dict(self._scope), line)
        if name and stored.node.kind not in ("list", "=", "->", "union"):
            if name in self._scope and self._equations:
                self._result.note(
                    line, tr("{name} is changed after the equations, which keep its earlier value.", name=name)
                )
            self._scope[name] = symbol = Symbol(name, line)
            self._assigned[symbol] = stored
        elif name:
            self._scope[name] = stored
        self._gather(stored.node, stored)

    def _gather(self, node: Node, within: _Stored) -> None:
        """The equations, starts, values and spans anywhere in a statement."""
        if node.kind == "=":
            self._equation(_Stored(node, within.scope, within.line))
        elif node.kind in ("list", "call", "union"):
            if (
                node.kind == "call"
                and node.parts[0].text in ("DEplot", "phaseportrait", "DEplot3d")
                and len(node.parts) > 4
            ):
                names = [_name_of(each.parts[0] if each.kind == "call" else each) for each in node.parts[2].parts]
                points = [point for part in node.parts[4:] if part.kind == "list" for point in part.parts]
                self._points += [
                    (names, _Stored(each, within.scope, within.line))
                    for each in points
                    if len(each.parts) == len(names) + 1 and each.parts[0].text == "0"
                ]
            for part in node.parts:
                self._gather(part, within)

    def _equation(self, stored: _Stored) -> None:
        (left, right), line = stored.node.parts, stored.line
        name, order, argument = _derivative(left) or ("", 0, left)
        if name and argument.kind == "number":
            if float(argument.text):
                raise Refusal(tr("a start must be given at time 0."), line)
            self._starts.setdefault((name, order), _Stored(right, stored.scope, line))
        elif name and order:
            if (earlier := self._equations.setdefault(name, stored)).node != stored.node:
                raise Refusal(tr("{name} is already given on line {line}.", name=name, line=earlier.line), line)
            self._variables.setdefault(name, Symbol(name, line, order=order))
            self._time = argument.text
        elif right.kind == "..":
            self._spans.setdefault(_name_of(left), right)
        elif _name_of(left):
            if _name_of(left) not in self._given and right.kind != "list":
                self._given[_name_of(left)] = _Stored(right, stored.scope, line)
        elif re.search(
            r"'(diff|Diff)'",
            repr(leftmost(left, _SIGNS)[0]) + "".join(repr(each.parts[1]) for each in leftmost(left, _SIGNS)[1]),
        ):
            raise Refusal(tr("the derivative must stand alone on the left."), line)

    def _known(self, name: str, within: _Stored) -> Symbol | _Stored | None:
        """As Maple has it: the value at the time, or else the one that the name is given later."""
        return within.scope.get(name) or self._scope.get(name)

    def _term(self, node: Node, within: _Stored, arguments: Mapping[str, Symbol]) -> Term:
        first, chain = leftmost(node, _SIGNS)
        result = self._single(first, within, arguments)
        for each in chain:
            result = apply(each.kind.replace("**", "^"), result, self._term(each.parts[1], within, arguments))
        return result

    def _single(self, node: Node, within: _Stored, arguments: Mapping[str, Symbol]) -> Term:
        def term(part: Node) -> Term:
            return self._term(part, within, arguments)

        if node.kind == "number":
            return node.text
        if node.kind == "neg":
            return apply("neg", term(node.parts[0]))
        if node.kind in _RELATIONS:
            return compared(node.kind.replace("<>", "!="), *map(term, node.parts))
        if name := _name_of(node):
            return arguments.get(name) or self._symbol(name, within)
        name, order, argument = _derivative(node) or ("", 0, node)
        if name in self._variables:
            if argument.text != self._time:
                raise Refusal(tr("{feature} are not supported.", feature=tr("delays")), within.line)
            value: Term = self._variables[name]
            for _ in range(order):
                value = apply("'", value)
            return value
        name = _name_of(node.parts[0]) if node.kind == "call" else ""
        if isinstance(known := self._known(name, within), _Stored) and known.node.kind == "->":
            return apply(self._function(name, known), *map(term, node.parts[1:]))
        if name == "piecewise" and len(node.parts) > 2:
            operands = [*map(term, node.parts[1:]), *["0"] * (len(node.parts) % 2)]
            value = operands.pop()
            while operands:
                yes, condition = operands.pop(), operands.pop()
                value = chosen(condition, yes, value)
            return value
        if name in _FUNCTIONS and len(node.parts) > 1:
            return apply(
                "atan2" if name == "arctan" and len(node.parts) == 3 else _FUNCTIONS[name], *map(term, node.parts[1:])
            )
        problem = (
            tr("{text} is not a known function.", text=name[:40])
            if name
            else tr("only numbers and formulas can be used here.")
        )
        raise Refusal(problem, within.line)

    def _symbol(self, name: str, within: _Stored) -> Term:
        known = self._known(name, within)
        if isinstance(known, _Stored):
            raise Refusal(tr("only numbers and formulas can be used here."), known.line)
        if known is None and (value := {self._time: "t", "Pi": "pi"}.get(name) or self._variables.get(name)):
            return value
        if known is None and name not in self._free:
            self._free[name] = Symbol(name, within.line)
            self._assigned |= {self._free[name]: self._given[name]} if name in self._given else {}
        symbol = known or self._free[name]
        if stored := self._assigned.pop(symbol, None):
            symbol.value, symbol.line = self._term(stored.node, stored, {}), stored.line
        return symbol

    def _function(self, name: str, stored: _Stored) -> Symbol:
        if id(stored) not in self._functions:
            head, body = stored.node.parts
            arguments = {
                each.text: Symbol(each.text, stored.line, is_argument=True)
                for each in (head.parts if head.kind == "list" else (head,))
            }
            self._functions[id(stored)] = function = Symbol(name, stored.line, arguments=tuple(arguments.values()))
            # The body of a function sees the names as they are when it is called.
            function.value = self._term(
                body, _Stored(body, next(iter(self._equations.values())).scope, stored.line), arguments
            )
        return self._functions[id(stored)]
