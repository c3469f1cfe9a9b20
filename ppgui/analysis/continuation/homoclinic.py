"""Recognises that a branch of cycles is ending in a loop through an equilibrium, as its period grows without bound."""

from collections.abc import Sequence

import numpy as np

from ppgui.analysis.continuation.bounds import Bounds
from ppgui.analysis.continuation.equilibrium_curve import Event
from ppgui.analysis.cycles.collocation import Orbit
from ppgui.arrays import Complexes, Floats
from ppgui.language import tr

_GROWTH = 1.3  # the parameter must have held still while the period grew by this factor


def loop_end(
    bounds: Bounds, orbits: Sequence[Orbit], events: Sequence[Event], is_last_chance: bool
) -> tuple[float, Floats, str] | None:
    """The parameter's value, the equilibrium and the kind of loop, if the last of `orbits` has all but reached one."""
    last = orbits[-1]
    shorter = [index for index, orbit in enumerate(orbits) if orbit.period * _GROWTH <= last.period]
    if not shorter:
        return None
    values = np.array([orbit.parameters[0] for orbit in orbits[shorter[-1] :]])
    scale, states = bounds.parameter_scales(last.parameters)[0], last.states()
    drift, swings = np.ptp(values) / scale, np.ptp(states, axis=0) + 1e-6 * bounds.sizes.typical

    def distance(state: Floats) -> float:
        return float(np.linalg.norm((states - state) / swings, axis=1).min())

    for event in events:
        # There the period grows only as the inverse square root of the distance, so the fold gives the value.
        is_fold = (
            event.point.type == "fold" and abs(event.u[-1] - values[-1]) < (1e-3 if is_last_chance else 1e-5) * scale
        )
        is_closing = abs(event.u[-1] - values[-1]) < 0.7 * abs(event.u[-1] - values[0])
        if is_fold and is_closing and distance(event.u[:-1]) < 0.01:
            return float(event.u[-1]), event.u[:-1], tr("saddle-node on the cycle")
    if drift > (1e-4 if is_last_chance else 2e-8):
        return None
    saddles = [saddle for saddle in _saddles_near(bounds, last, swings) if distance(saddle[0]) < 0.02]
    if not saddles:
        return None
    state, eigenvalues = saddles[0]
    if not np.isfinite(bounds.field(np.append(state, last.parameters))[0]).all():
        return float(values[-1]), state, tr("loop through a point where the rates are undefined")
    kind = tr("saddle-focus" if eigenvalues.imag.any() else "saddle")
    return (
        float(values[-1]),
        state,
        tr("heteroclinic cycle through {count} saddles", count=len(saddles))
        if len(saddles) > 1
        else tr("loop to a {kind}", kind=kind),
    )


def _saddles_near(bounds: Bounds, orbit: Orbit, swings: Floats) -> list[tuple[Floats, Complexes]]:
    """The saddles that Newton's method reaches from the orbit's slow places, slowest first."""
    points = np.column_stack([orbit.states(), np.tile(orbit.parameters, (len(orbit.curve), 1))])
    speeds = np.linalg.norm(bounds.field(points)[0] / swings, axis=1)
    slow = np.flatnonzero((speeds <= np.roll(speeds, 1)) & (speeds <= np.roll(speeds, -1)))
    saddles: list[tuple[Floats, Complexes]] = []
    for point in points[slow[np.argsort(speeds[slow])][:40]]:
        try:
            with np.errstate(all="ignore"):
                for _ in range(12):
                    values, slopes = bounds.field(point)
                    step = np.linalg.solve(slopes[:, : bounds.size], values)
                    point[: bounds.size] -= step
                    if abs(step / swings).max() < 1e-13:
                        break
                eigenvalues = np.linalg.eigvals(slopes[:, : bounds.size])
        except np.linalg.LinAlgError:
            continue
        state = np.where(abs(point[: bounds.size]) > 1e-12 * swings, point[: bounds.size], 0.0)
        is_new = all(abs((state - other) / swings).max() > 1e-6 for other, _ in saddles)
        if is_new and abs(step / swings).max() < 1e-9 and eigenvalues.real.min() < 0 < eigenvalues.real.max():
            saddles.append((state, eigenvalues.astype(complex)))
    return saddles
