"""MATLAB and Octave scripts and function files. Their assignments are followed with formulas for values; none is
run."""

import re
from collections import ChainMap
from collections.abc import Sequence
from functools import partial

from ppgui.language import tr
from ppgui.model.importing.converted import Converted, Refusal, Settings
from ppgui.model.importing.foreign import Grammar, Node, leftmost, read
from ppgui.model.importing.matlab_source import Function, Statement, functions_in
from ppgui.model.importing.matlab_values import (
    LARGEST,
    Closure,
    Matrix,
    Scope,
    Span,
    State,
    Value,
    as_matrix,
    combined,
    constant,
    each_entry,
    entries,
    scalar,
    simplified,
)
from ppgui.model.importing.terms import Operation, Printer, Symbol, Term, apply, logic, numeral, truth

_SIGNS = (
    {"||": 1, "&&": 2, "|": 3, "&": 4}
    | dict.fromkeys(("<", ">", "<=", ">=", "==", "~="), 5)
    | {"+": 7, "-": 7}
    | dict.fromkeys(("*", "/", ".*", "./"), 8)
    | {"^": 10, ".^": 10}
)
_GRAMMAR = Grammar(_SIGNS | {":": 6}, 9, is_matlab=True)
_SAME = (
    "exp log log10 log2 sqrt abs sign floor ceil sin cos tan sinh cosh tanh asin acos atan asinh "
    "acosh atanh sec csc cot sech atan2 mod"
)
_FUNCTIONS = {name: name for name in _SAME.split()} | {"power": "^"}
_SOLVER = re.compile(r"ode(45|23|113|15s|23s|23t|23tb|78|89)|lsode")
_ASSIGNMENT = re.compile(r"([\w.()\[\], :~]{1,400}?)\s*([-+*/]?)=(?!=)(.*)", re.DOTALL)
_MOST_WORK, _DEEPEST_CALL = 400_000, 40


def convert(source: str) -> Converted:
    return _Program(functions_in(source)).converted()


class _Program:
    def __init__(self, functions: list[Function]) -> None:
        self._result, self._functions = Converted(), functions
        # A function sees the script's names too, which covers globals and nested functions.
        self._script: Scope = {function.name: function for function in functions[1:]}
        self._solved: tuple[int, list[Value]] | None = (
            None  # the line of the solver's call; its function, times and start
        )
        self._unnamed: set[Symbol] = set()
        self._free: dict[str, Symbol] = {}
        self._work = 0
        self._calls: list[Closure | Function] = []

    def converted(self) -> Converted:
        script, *others = self._functions
        self._run(script.body or (others[0].body if others and not others[0].arguments else []), self._script)
        line, (rates, times, start, *extra) = self._solved or self._likeliest()
        first, last = self._ends(times, line)
        state = State(
            self._state_name(rates), line, size=0 if isinstance(start, Refusal) else len(entries(start, line))
        )
        time: Term = apply("+", "t", numeral(first)) if first else "t"
        formulas = entries(self._called(rates, [time, state, *extra], line), line)
        if max(state.variables, default=0) >= len(formulas) or state.size not in (0, len(formulas)):
            raise Refusal(
                tr(
                    "there are {rates} rates, but {variables} variables.",
                    rates=len(formulas),
                    variables=max(state.size, max(state.variables, default=0) + 1),
                ),
                line,
            )
        variables = [state.at(index) for index in range(len(formulas))]
        for variable, formula in zip(variables, formulas, strict=True):
            # dx = ...; du = [dx; dy] needs no name for dx.
            is_alias = isinstance(formula, Symbol) and isinstance(formula.value, Operation) and not formula.order
            variable.value, variable.line = (
                (formula.value, formula.line) if is_alias and isinstance(formula, Symbol) else (formula, line)
            )
        if isinstance(start, Refusal) and self._solved:
            self._result.note(start.line, tr("the start could not be read: {reason}", reason=start.problem))
        if first:
            self._result.notes[tr("Time is counted from t0 = {value}.", value=first)] = None
        starts = (
            []
            if isinstance(start, Refusal)
            else [numeral(number) if (number := constant(each)) is not None else each for each in entries(start, line)]
        )
        Printer(self._result, variables).write(
            (variable, 0, value) for variable, value in zip(variables, starts, strict=False)
        )
        self._result.settings = [Settings(until=abs(last - first) or None, is_backward=last < first)]
        return self._result

    def _likeliest(self) -> tuple[int, list[Value]]:
        """With no call of a solver: the one function of the time and a state."""
        found = [
            each
            for each in self._script.values()
            if isinstance(each, Closure | Function) and len(self._arguments(each)) >= 2
        ]
        found = [each for each in found if self._arguments(each)[0] in ("t", "T", "~", "time", "tau")]
        if len(found) != 1:
            raise Refusal(
                tr("no call of a solver such as ode45 was found, nor one function of (t, y) that gives the rates."),
                found[1].line if found else 1,
            )
        unknown = Refusal("", found[0].line)
        return found[0].line, [found[0], unknown, unknown]

    @staticmethod
    def _arguments(function: Closure | Function) -> Sequence[str]:
        return (
            function.arguments if isinstance(function, Function) else [part.text for part in function.node.parts[:-1]]
        )

    def _state_name(self, rates: Value) -> str:
        names = self._arguments(rates) if isinstance(rates, Closure | Function) else ()
        return names[1] if len(names) > 1 and names[1].isidentifier() else "y"

    @staticmethod
    def _ends(times: Value, line: int) -> tuple[float, float]:
        if isinstance(times, Refusal):
            return 0.0, 0.0
        ends = [times.first, times.last] if isinstance(times, Span) else entries(times, line) or ["0"]
        first = constant(ends[0])
        if first is None:
            raise Refusal(tr("the first time must be a plain number."), line)
        return first, first if (last := constant(ends[-1])) is None else last

    def _run(self, body: Sequence[Statement], scope: Scope) -> None:
        for statement in body:
            assignment = _ASSIGNMENT.fullmatch(statement.text)
            if statement.text == "return" and not statement.block:
                return
            if assignment or _SOLVER.match(statement.text):
                self._assign(
                    assignment[1] if assignment else "ans",
                    assignment[2] if assignment else "",
                    assignment[3] if assignment else statement.text,
                    statement,
                    scope,
                )

    def _assign(self, left: str, sign: str, right: str, statement: Statement, scope: Scope) -> None:
        line = statement.line
        self._work += len(statement.text)
        try:
            node = read(f"{left} {sign} ({right})" if sign else right, _GRAMMAR, line)
            value = self._value(node, scope, line)
            if statement.block:
                raise Refusal(
                    tr(
                        "a value that is set inside '{block}' cannot be read. Write the rates without it.",
                        block=statement.block,
                    ),
                    line,
                )
            target = read(left.replace("~", "_"), _GRAMMAR, line)
            if target.kind == "matrix":
                is_dealt = node.kind == "call" and node.parts[0].text == "deal"
                values = [self._value(each, scope, line) for each in node.parts[1:]] if is_dealt else []
                for index, each in enumerate(target.parts[0].parts if target.parts else ()):
                    self._store(
                        each,
                        values[index]
                        if index < len(values)
                        else Refusal(tr("only numbers and formulas can be used here."), line),
                        scope,
                        line,
                    )
            else:
                self._store(target, value, scope, line)
        except Refusal as refusal:
            if (_SOLVER.search(right) and self._solved is None) or self._work > _MOST_WORK:
                raise
            for name in re.findall(r"\w+", left if left.startswith("[") else re.split(r"[.(]", left)[0]):
                scope[name] = refusal

    def _store(self, target: Node, value: Value, scope: Scope, line: int) -> None:
        if target.kind == "name":
            scope[target.text] = self._named(target.text, value, line)
        elif target.kind == "field" and (owner := target.parts[0]).kind == "name":
            old = scope.get(owner.text)
            scope[owner.text] = (old if isinstance(old, dict) else {}) | {
                target.text: self._named(target.text, value, line)
            }
        elif target.kind == "call" and (owner := target.parts[0]).kind == "name":
            items, index = entries(scope.get(owner.text, []), line), self._index(target.parts[1:], scope, line)
            items += ["0"] * (index + 1 - len(items))
            self._work += len(items) // 5
            items[index] = self._entry(f"{owner.text}{index + 1}", scalar(value, line), line)
            scope[owner.text] = [[each] for each in items]
        else:
            raise Refusal(tr("only numbers and formulas can be used here."), line)

    def _entry(self, name: str, term: Term, line: int) -> Term:
        """A number in a list may be a parameter, whose better name may come later."""
        if isinstance(term, Symbol) or not constant(term):
            return term
        self._unnamed.add(symbol := Symbol(name, line, term))
        return symbol

    def _named(self, name: str, value: Value, line: int) -> Value:
        if isinstance(value, list):
            return [
                [self._entry(f"{name}{j * len(value) + i + 1}", each, line) for j, each in enumerate(row)]
                for i, row in enumerate(value)
            ]
        if isinstance(value, Symbol) and value in self._unnamed:
            self._unnamed.remove(value)
            value.name = name
            return value
        return Symbol(name, line, value) if isinstance(value, str | Operation) and value != "t" else value

    def _index(self, subscripts: Sequence[Node], scope: Scope, line: int) -> int:
        numbers = [
            1.0 if each.text == ":" else constant(scalar(self._value(each, scope, line), line)) for each in subscripts
        ]
        wanted = [number for number in numbers if number != 1] or [1.0]
        if (
            len(wanted) > 1
            or not wanted[0]
            or not 1 <= wanted[0] <= LARGEST
            or wanted[0] % 1
            or all(each.text == ":" for each in subscripts)
        ):
            raise Refusal(tr("an index must be one whole number."), line)
        return int(wanted[0]) - 1

    def _value(self, node: Node, scope: Scope, line: int) -> Value:
        first, chain = leftmost(node, _SIGNS)
        result = self._single(first, scope, line)
        for each in chain:
            result = combined(each.kind, result, self._value(each.parts[1], scope, line), line)
        self._work += (
            len(result) * len(result[0]) * (1 + len(chain)) if isinstance(result, list) and result else 1 + len(chain)
        )
        if self._work > _MOST_WORK:
            raise Refusal(tr("the model is too large once its functions are written out."), line)
        return result

    def _single(self, node: Node, scope: Scope, line: int) -> Value:
        value = partial(self._value, scope=scope, line=line)
        if node.kind == "number":
            return node.text
        if node.kind in ("name", "string"):
            name = node.text.strip('"')
            return (
                scope[name]
                if name in scope
                else "pi"
                if name == "pi"
                else self._free.setdefault(name, Symbol(name, line))
            )
        if node.kind in ("neg", "not"):
            return each_entry(
                partial(apply, "neg") if node.kind == "neg" else partial(logic, "not"), [value(node.parts[0])], line
            )
        if node.kind == "lambda":
            self._work += len(scope) // 20
            return Closure(node, dict(scope), line)
        if node.kind == "transposed":
            return simplified(
                [list(column) for column in zip(*as_matrix(value(node.parts[0]), line), strict=True)], line
            )
        if node.kind == "matrix":
            return simplified(
                [
                    row
                    for each in node.parts
                    for row in self._side_by_side([as_matrix(value(part), line) for part in each.parts], line)
                ],
                line,
            )
        if node.kind == ":":
            return Span(scalar(value(leftmost(node, {":": 0})[0]), line), scalar(value(node.parts[1]), line))
        if node.kind == "field":
            owner = value(node.parts[0])
            if isinstance(owner, Symbol) and owner.value is None:  # of a structure that the caller would have made
                return self._free.setdefault(node.text, Symbol(node.text, line))
            if isinstance(owner, dict) and node.text in owner:
                return owner[node.text]
        if node.kind == "call":
            return self._call(node.parts[0], node.parts[1:], scope, line)
        raise Refusal(tr("only numbers and formulas can be used here."), line)

    @staticmethod
    def _side_by_side(blocks: list[Matrix], line: int) -> Matrix:
        if len({len(block) for block in blocks if block}) > 1:
            raise Refusal(tr("the sizes of these lists do not fit."), line)
        return [[entry for row in rows for entry in row] for rows in zip(*filter(None, blocks), strict=True)]

    def _call(self, callee: Node, arguments: Sequence[Node], scope: Scope, line: int) -> Value:
        if callee.kind == "name" and callee.text not in scope:
            return self._built_in(callee.text, arguments, scope, line)
        target = self._value(callee, scope, line)
        if isinstance(target, Closure | Function):
            return self._called(target, [self._value(each, scope, line) for each in arguments], line)
        if [each.text for each in arguments] == [":"]:
            return [[each] for each in entries(target, line)]
        if isinstance(target, list) and len(arguments) == 2 and len(target) > 1 < len(target[0]):
            row, column = (self._index([each], scope, line) for each in arguments)
            target, index = target[row : row + 1], column
        else:
            index = self._index(arguments, scope, line)
        if isinstance(target, State):
            self._unnamed |= set() if index in target.variables else {target.at(index)}
            return target.at(index)
        if (
            isinstance(target, Symbol) and target.value is None and not target.order
        ):  # a list that the caller would have made
            name = f"{target.name}{index + 1}"
            self._unnamed |= set() if name in self._free else {self._free.setdefault(name, Symbol(name, line))}
            return self._free[name]
        if index >= len(found := entries(target, line)):
            raise Refusal(tr("an index must be one whole number."), line)
        return found[index]

    def _called(self, function: Value, values: list[Value], line: int) -> Value:
        if not isinstance(function, Closure | Function):
            name = function.name if isinstance(function, Symbol) else "?"
            raise (
                function
                if isinstance(function, Refusal)
                else Refusal(
                    tr("the function {name} is not in this text. Paste it below the script.", name=name[:40]), line
                )
            )
        if function in self._calls or len(self._calls) > _DEEPEST_CALL:
            raise Refusal(tr("the formulas are nested too deeply."), line)
        named = [
            self._named(name, value, line) if isinstance(value, Symbol) and len(self._calls) < 2 else value
            for name, value in zip(self._arguments(function), values, strict=False)
        ]
        own: Scope = dict(zip(self._arguments(function), named, strict=False))
        self._calls.append(function)
        try:
            if isinstance(function, Closure):
                return self._value(function.node.parts[-1], ChainMap(own, function.scope), function.line)
            self._run(function.body, ChainMap(own, self._script))
        finally:
            self._calls.pop()
        if not function.outputs or function.outputs[0] not in own:
            raise Refusal(tr("the function {name} gives no value.", name=function.name), function.line)
        return own[function.outputs[0]]

    def _built_in(self, name: str, arguments: Sequence[Node], scope: Scope, line: int) -> Value:
        if _SOLVER.fullmatch(name):
            return self._note_solver(name, arguments, scope, line)
        values = [self._value(each, scope, line) for each in arguments]
        if name in _FUNCTIONS and len(values) == 1 + (name in ("atan2", "mod", "power")):
            return each_entry(partial(apply, _FUNCTIONS[name]), values, line)
        if name in ("min", "max") and len(values) in (1, 2):
            return (
                each_entry(partial(apply, name), values, line)
                if len(values) == 2
                else apply(name, *entries(values[0], line))
            )
        changes = {
            "double": lambda x: x,
            "logical": truth,
            "heaviside": lambda x: apply("/", apply("+", "1", apply("sign", x)), "2"),
            "expm1": lambda x: apply("-", apply("exp", x), "1"),
            "log1p": lambda x: apply("log", apply("+", "1", x)),
        }
        if name in changes and len(values) == 1:
            return each_entry(changes[name], values, line)
        if name == "linspace" and len(values) >= 2:
            return Span(scalar(values[0], line), scalar(values[1], line))
        if name in ("size", "length", "numel", "deal"):
            return []
        if name == "zeros":
            counts = [constant(each) for value in values for each in entries(value, line)]
            return (
                [["0"] for _ in range(int(max(each or 0 for each in counts)))]
                if counts and all(0 < (each or 0) <= 100 for each in counts)
                else []
            )
        if name == "struct":
            return {
                key.text.strip('"'): self._named(key.text.strip('"'), value, line)
                for key, value in zip(arguments[::2], values[1::2], strict=False)
            }
        raise Refusal(tr("{text} is not a known function.", text=name[:40]), line)

    def _note_solver(self, name: str, arguments: Sequence[Node], scope: Scope, line: int) -> Value:
        def attempt(node: Node) -> Value:
            try:
                return self._value(node, scope, line)
            except Refusal as refusal:
                return refusal

        if self._solved:
            self._result.note(line, tr("only the first call of a solver is read."))
        elif len(arguments) >= 3 and name != "lsode":
            rates, times, start, *rest = map(attempt, arguments)
            is_free = [isinstance(each, Symbol) and each.value is None for each in (times, start)]
            unknown = Refusal(tr("only numbers and formulas can be used here."), line)
            self._solved = line, [rates, unknown if is_free[0] else times, unknown if is_free[1] else start, *rest[1:]]
            # Functions see the script's names as they are now, not as it leaves them.
            self._script = dict(self._script)
        return []
