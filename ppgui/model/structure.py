"""What the form of a program shows: where it is undefined, where it has corners, and its factors."""

import math
from collections import Counter
from fractions import Fraction
from functools import lru_cache, reduce

from ppgui.model.program import Builder, Node, Program


@lru_cache(maxsize=32)
def poles(rates: Program) -> Program:
    """Expressions at whose zeros a rate is undefined. A branch of `when` is taken to avoid its own."""
    builder = Builder()
    builder.include(
        Program(
            tuple(Node("abs", each.args[:1]) if each.op == "when" else each for each in rates.nodes), rates.outputs
        ).select(rates.outputs)
    )
    found = []
    for op, args, _ in list(builder.nodes):
        if op in ("div", "log"):
            found.append(args[-1])
        elif op == "log1p":
            found.append(builder.apply("add", builder.one, args[0]))
        elif op == "tan":
            found.append(builder.apply("cos", args[0]))
    return builder.program(list(dict.fromkeys(found)))


@lru_cache(maxsize=32)
def switches(rates: Program) -> Program:
    """Expressions at whose zeros a rate has a corner or a jump."""
    builder = Builder()
    builder.include(rates)
    found = []
    for op, args, _ in list(builder.nodes):
        if op in ("abs", "sign", "step"):
            found.append(args[0])
        elif op in ("min", "max"):
            found.append(builder.apply("sub", *args))
        elif op == "floor":
            found.append(builder.apply("sin", builder.apply("mul", builder.number(math.pi), args[0])))
    return builder.program(list(dict.fromkeys(found)))


def on_radical_edges(rates: Program) -> list[Program]:
    """For each square root or fractional power that makes a whole rate vanish: the rates where it is zero, with its
    argument in place of that rate."""
    systems = []
    for position, node in enumerate(rates.nodes):
        exponent = rates.nodes[node.args[-1]] if node.op == "pow" else None
        if node.op == "sqrt" or (exponent and exponent.op in ("number", "rounded") and exponent.datum > 0):
            builder, nodes = (
                Builder(),
                (*rates.nodes[:position], Node("number", (), Fraction(0)), *rates.nodes[position + 1 :]),
            )
            *outputs, argument = builder.include(Program(nodes, (*rates.outputs, node.args[0])))
            if builder.zero in outputs:
                outputs[outputs.index(builder.zero)] = argument
                systems.append(builder.program(outputs))
    return systems


def periodic_variables(rates: Program) -> set[int]:
    """The variables that go into a periodic function, and so may have equilibria without end."""
    angles = [node.args[0] for node in rates.nodes if node.op in ("sin", "cos", "tan", "floor")]
    return {node.datum for node in rates.select(angles).nodes if node.op == "variable"}


@lru_cache(maxsize=32)
def numerator_factors(rates: Program, row: int) -> Program:
    """The factors of one rate's numerator, once it is over a common denominator and shared factors are taken out."""
    builder = Builder()
    (rate,) = builder.include(rates.select([rates.outputs[row]]))
    powers: list[Counter[int]] = []  # for each node, the factors whose powers multiply to it
    for position, (op, args, datum) in enumerate(list(builder.nodes)):
        operands = [powers[arg] for arg in args]
        if op in ("mul", "div"):
            product = operands[0].copy()
            (product.update if op == "mul" else product.subtract)(operands[1])
        elif op == "ipow":
            product = Counter({factor: power * datum for factor, power in operands[0].items()})
        elif op == "neg":
            product = operands[0].copy()
            product[builder.number(-1)] += 1
        elif op in ("add", "sub"):
            product = _factored_sum(builder, op, *operands)
        else:
            product = Counter([position])
        powers.append(product)
    # |u| and sqrt(u) touch zero without changing sign, so u stands in for them.
    factors = [
        builder.nodes[factor].args[0] if builder.nodes[factor].op in ("abs", "sqrt") else factor
        for factor, power in powers[rate].items()
        if power > 0
    ]
    program = builder.program(list(dict.fromkeys(factors)))
    varies = program.depends_on("variable")
    return program.select([output for output in program.outputs if varies[output]])


def _factored_sum(builder: Builder, op: str, left: Counter[int], right: Counter[int]) -> Counter[int]:
    shared = Counter({factor: min(left[factor], right[factor]) for factor in left.keys() | right.keys()})

    def rest(term: Counter[int]) -> int:
        factors = [builder.power(factor, term[factor] - power) for factor, power in shared.items()]
        return reduce(lambda a, b: builder.apply("mul", a, b), factors, builder.one)

    remainder = builder.apply(op, rest(left), rest(right))
    shared[remainder] += 1
    return Counter({factor: power for factor, power in shared.items() if power})
