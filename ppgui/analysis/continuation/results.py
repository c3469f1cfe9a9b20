"""A bifurcation diagram."""

from dataclasses import dataclass, field

from ppgui.arrays import Complexes, Floats, Integers

STABILITIES = {-1: "stable", 0: "non-hyperbolic", 1: "unstable"}


@dataclass(frozen=True, eq=False, kw_only=True)
class SpecialPoint:
    type: str
    parameters: dict[str, float]
    state: dict[str, float]  # for a cycle, one point of it
    label: str = ""  # H1, F2, ...
    detail: str = ""
    period: float | None = None
    orbit: Floats | None = field(default=None, repr=False)  # the cycle, [time, variable]


@dataclass(frozen=True, eq=False, kw_only=True)
class HopfPoint(SpecialPoint):
    """Where a complex pair of eigenvalues crosses the imaginary axis."""

    frequency: float
    transversality: float  # d Re λ/dp
    l1: float  # Kuznetsov's convention; MatCont prints frequency * l1
    criticality: str  # supercritical, subcritical or degenerate
    eigenvalues: tuple[complex, ...]
    perko: float | None  # the Lyapunov number σ, in the plane
    coefficients: tuple[float, ...]  # A₁ … Aₙ of the characteristic polynomial
    hurwitz: tuple[float, ...]  # its Hurwitz determinants


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of equilibria or of cycles. Its special points are among its points, with stability 0."""

    kind: str  # equilibria or cycles
    name: str  # for the species present, where they are known
    parameters: dict[str, Floats]
    min: Floats  # [point, variable]
    max: Floats  # the same, for equilibria
    stability: Integers  # -1 stable, 1 unstable, 0 undecided by linearisation
    spectra: Complexes  # [point, k]: eigenvalues by falling real part, or nontrivial multipliers by falling size
    periods: Floats | None
    ends: tuple[str, str]  # why it stops at its first and at its last point


@dataclass(frozen=True, eq=False)
class Diagram:
    variables: tuple[str, ...]
    ranges: dict[str, tuple[float, float]]
    points: tuple[SpecialPoint, ...] = ()
    branches: tuple[Branch, ...] = ()
    notes: tuple[str, ...] = ()
