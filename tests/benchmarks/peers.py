"""The same models for other tools."""

import math

THESES = ("fear", "food-chain", "allee-refuge", "hyacinth", "stage-structure")
_SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/"}


def formulas(model, variable, power="{}**{}"):
    """The rates as text, with the parameters' values put in. `variable` is a format for a variable's index."""
    arithmetic = {op: f"({{}} {sign} {{}})".format for op, sign in _SIGNS.items()}
    arithmetic |= {name: f"{name}({{}})".format for name in ("exp", "expm1", "tanh", "sqrt", "sin")}
    arithmetic |= {"number": lambda value: f"({float(value)!r})", "neg": "(-{})".format, "ipow": power.format}
    return model.present_rates.run(arithmetic, [variable.format(index) for index in range(len(model.variables))])


def python_rates(model):
    """Scalar Python, as a user of odeint would write it. The text is made here, from numbers and signs alone."""
    names = ", ".join(f"u{index}" for index in range(len(model.variables)))
    scope = dict(vars(math))
    exec(f"def rates(u, t):\n {names}, = u.tolist()\n return {', '.join(formulas(model, 'u{}'))},", scope)  # noqa: S102
    return scope["rates"]
