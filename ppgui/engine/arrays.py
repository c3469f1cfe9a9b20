"""A model's rates and derivatives on NumPy arrays. Undefined values come back as NaN or infinity, without warnings."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ppgui.arrays import Flags, Floats
from ppgui.model.calculus import jacobian
from ppgui.model.model import Model
from ppgui.model.program import Builder, Program, whole_power
from ppgui.model.scalars import TRANSCENDENTAL
from ppgui.model.structure import poles

_NEAR_POLE = 1e-6
ARITHMETIC: dict[str, Callable[..., Any]] = {
    "number": np.float64,
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "neg": np.negative,
    "ipow": whole_power,
    "when": lambda condition, value: np.where(condition != 0, value, 0.0),
    "min": np.minimum,
    "max": np.maximum,
    "step": lambda value: np.heaviside(value, 1.0),
    **{name: getattr(np, name) for name in (*TRANSCENDENTAL, "pow", "sqrt", "abs", "sign", "floor", "atan2")},
}


def evaluate(program: Program, parameters: Sequence[Any], states: Floats, time: Floats | float = 0.0) -> Floats:
    """The outputs [..., output] at `states` [..., variable]."""
    variables = [states[..., index] for index in range(states.shape[-1])]
    with np.errstate(all="ignore"):
        outputs = program.run(ARITHMETIC, variables, parameters, time)
    result = np.empty((*states.shape[:-1], len(outputs)))
    for index, output in enumerate(outputs):
        result[..., index] = output
    return result


def values_of(model: Model) -> list[float]:
    return [float(value) for value in model.values]


def rates(model: Model, states: Floats, time: Floats | float = 0.0) -> Floats:
    return evaluate(model.present_rates, (), states, time)


def jacobians(model: Model, states: Floats, time: Floats | float = 0.0) -> Floats:
    """The matrices [..., rate, variable]."""
    size = len(model.variables)
    derivative = jacobian(model.present_rates)
    matrices = np.zeros((*states.shape[:-1], size, size))
    if derivative.places:
        rows, columns = zip(*derivative.places, strict=True)
        matrices[..., rows, columns] = evaluate(derivative.program, (), states, time)
    return matrices


def is_defined(model: Model, states: Floats, time: Floats | float = 0.0) -> Flags:
    """Whether every rate has a value. 1/(1 + 1/x) has none at x = 0, although floating point gives it one."""
    # Nearly every state is far from trouble, which shows without putting the parameters' values into the formulas.
    values, count = evaluate(_rates_and_poles(model.rates), values_of(model), states, time), len(model.rates.outputs)
    if np.isfinite(values).all() and (abs(values[..., count:]) > _NEAR_POLE).all():
        return np.ones(states.shape[:-1], dtype=bool)
    finite = np.isfinite(rates(model, states, time)).all(axis=-1)
    return np.asarray(finite & (evaluate(poles(model.present_rates), (), states, time) != 0).all(axis=-1))


@lru_cache(maxsize=32)
def _rates_and_poles(program: Program) -> Program:
    builder = Builder()
    return builder.program([*builder.include(program), *builder.include(poles(program))])


def domain_box(model: Model) -> tuple[Floats, Floats]:
    """The lowest and the highest value of each variable."""
    ends = np.array([(float(interval.low), float(interval.high)) for interval in model.domain])
    return ends[:, 0], ends[:, 1]
