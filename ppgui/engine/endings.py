"""Why a run stopped, in the user's words."""

from dataclasses import dataclass

import numpy as np

from ppgui.arrays import Floats
from ppgui.engine.arrays import evaluate
from ppgui.engine.batch import Batch, Record, Status
from ppgui.engine.system import System
from ppgui.model.names import display
from ppgui.model.structure import poles


@dataclass(frozen=True)
class Ending:
    ended: str  # finished, escaped, undefined or stalled
    reason: str = ""


FINISHED = Ending("finished")


def ending(system: System, batch: Batch, run: int, names: tuple[str, ...], direction: int, is_fixed: bool) -> Ending:
    status, time = Status(int(batch.records[run, Record.STATUS])), batch.records[run, Record.TIME]
    state, at = batch.states[run], f"t = {direction * time + 0.0:.6g}"
    if status == Status.FINISHED:
        return FINISHED
    if status == Status.BAD_START:
        return Ending("undefined", "A rate is undefined at the start.")
    if status == Status.LEFT_DOMAIN:
        index = int(np.argmin(np.minimum(state - batch.low, batch.high - state)))
        return Ending("escaped", f"{display(names[index])} reaches its limit {state[index]:.6g} at {at}, and leaves.")
    if status == Status.CHANGED_SIGN:
        return Ending("stalled", f"The step is too large: after {at} it would carry a population across zero.")
    if status in (Status.TOO_MANY_STEPS, Status.OUTPUT_FULL):
        cause = "" if is_fixed else " The time span may be too long, or a rate may be switching back and forth."
        return Ending("stalled", f"It stops at {at}, after too many steps.{cause}")
    advice = " A smaller step may cure this." if is_fixed else ""
    growing = int(np.argmax(abs(state))) if status == Status.TOO_LARGE else _exploding(system, time, state)
    if _is_at_pole(system, time, state) or (growing is None and status == Status.NOT_FINITE):
        return Ending("undefined", f"A rate becomes undefined near {at}.{advice}")
    if growing is not None:
        return Ending("escaped", f"{display(names[growing])} grows without bound near {at}.{advice}")
    return Ending("stalled", f"The step size shrinks to nothing at {at}.")


def _moment(time: float) -> float:
    return max(1e-9 * time, 1e-290)


def _exploding(system: System, time: float, state: Floats) -> int | None:
    """The variable that would grow by a good share of itself within a moment, if there is one."""
    with np.errstate(all="ignore"):
        growth = np.nan_to_num(system(time, state) * np.sign(state) * _moment(time) / np.maximum(abs(state), 1))
    return int(np.argmax(growth)) if growth.max() > 1e-2 else None


def _is_at_pole(system: System, time: float, state: Floats) -> bool:
    """Whether a denominator would pass through zero within a moment."""
    with np.errstate(all="ignore"):
        ahead = state + _moment(time) * system(time, state)
        times = np.array([time, time + _moment(time)])
        now, then = evaluate(poles(system.rates), list(system.coefficients), np.array([state, ahead]), times)
        return bool((np.sign(now) * np.sign(then) <= 0).any())
