"""The question put to the algebra, and its answers, as plain data.

Within a family, a variable's name in a formula stands for its value at the equilibrium.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ppgui.model.program import Program

Rows = list[list[str]]


@dataclass(frozen=True)
class Bound:
    variable: int
    is_lower: bool
    strict: bool
    value: Program


@dataclass(frozen=True)
class Problem:
    rates: Program
    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    values: tuple[float, ...]  # a positive one is assumed to stay so; they also settle whether to write a - b or b - a
    bounds: tuple[Bound, ...]
    infected: tuple[int, ...] = ()

    def fresh(self, *choices: str) -> str:
        """The first letter that no name of the model is, or starts with before digits."""
        stems = {re.sub(r"\d+$", "", name) for name in (*self.variables, *self.parameters)}
        return next((each for each in choices if each not in stems), "q" * (1 + max(map(len, stems))))


@dataclass(frozen=True)
class Condition:
    """`lesser < greater`."""

    lesser: str
    greater: str

    @property
    def formula(self) -> str:
        """Positive exactly when it holds."""
        if self.lesser == "0":
            return self.greater
        return f"-({self.lesser})" if self.greater == "0" else f"{self.greater} - ({self.lesser})"


@dataclass(frozen=True)
class Test:
    """A quantity that stability needs to be positive, and what that comes to."""

    stated: Condition
    sign: int | None  # where it is known for all parameter values
    reduced: Condition | None  # otherwise, if there is a simpler way to say it


@dataclass(frozen=True)
class Block:
    """A diagonal block of the Jacobian, once it is arranged in block-triangular form."""

    variables: tuple[int, ...]
    tests: Sequence[Test] = ()  # none if it is too large
    coefficients: Sequence[
        tuple[str, str]
    ] = ()  # names and formulas: the eigenvalue; trace and determinant; or A₁ … Aₙ
    routh: Rows = field(default_factory=list)
    hopf: Condition | None = None  # whose two sides are equal at a Hopf point
    hopf_value: tuple[str, str] | None = None  # the same, solved for a parameter


@dataclass(frozen=True)
class Threshold:
    """The next-generation number of some absent variables."""

    variables: tuple[int, ...]
    births: Rows
    transitions: Rows
    matrix: Rows
    formula: str | None
    is_proved: bool  # that the signs are those which the theorem needs


@dataclass(frozen=True)
class Root:
    of: str
    coefficients: Sequence[str]  # highest power first
    signs: Sequence[int | None]  # of the coefficients, where known


@dataclass(frozen=True)
class Family:
    state: dict[str, str]  # in the order to compute them: one may use those before it, and the root
    zeros: tuple[int, ...]
    exists: Sequence[Condition]
    verdict: str  # stable, unstable, conditional, undecided or unknown
    stable: Sequence[Condition] = ()
    root: Root | None = None
    quadratics: Sequence[str] = ()  # of which a square root in `state` gives one root
    side: str = ""  # which root: "+", "-", or one for each quadratic
    definitions: dict[str, str] = field(default_factory=dict)  # of the names in the formulas, in order
    jacobian: Rows = field(default_factory=list)
    blocks: Sequence[Block] = ()
    thresholds: Sequence[Threshold] = ()
    chosen_threshold: Threshold | None = None


@dataclass(frozen=True)
class Face:
    """The equilibria at which exactly these species are absent."""

    absent: tuple[int, ...]
    families: Sequence[Family] = ()
    continua: Sequence[Sequence[str]] = ()  # equations
    remark: str = ""  # undefined, outside, not rational, tangled, or why the algebra did not finish

    @property
    def is_complete(self) -> bool:
        return self.remark in ("", "undefined", "outside")


@dataclass(frozen=True)
class Boundedness:
    total: str
    rate: str  # of the total
    decay: Sequence[str]  # the least of these is the rate of decay; with none, any positive number will do
    decay_name: str
    ceiling: str


@dataclass(frozen=True)
class Basics:
    jacobian: Rows
    invariant: tuple[int, ...]  # the variables whose rates vanish with them
    per_capita: dict[int, str]  # the rate over the variable, where that is smooth
    inflows: dict[int, str]  # for other variables, the rate at zero, where it is shown not to be negative
    boundedness: Boundedness | None


@dataclass(frozen=True)
class Dulac:
    function: str
    divergence: str
    conditions: Sequence[Condition]
    is_whole_plane: bool


@dataclass(frozen=True)
class Lyapunov:
    weights: Sequence[str]
    rate: str  # with x_star for the equilibrium's x
    conditions: Sequence[Condition]
    is_conserved: bool


@dataclass(frozen=True)
class Pontryagin:
    values: list[str]  # the rates, then the profit
    slopes: Rows  # of each of those, by the variables and then the effort
    is_linear: bool  # in the effort
    golden_rule: tuple[str, str] | None
