"""Halving the step must divide each stepper's error by 2 to the power of its order."""

import numpy as np
import pytest

import ppgui
from ppgui.cancel import NEVER
from ppgui.engine import native
from ppgui.engine.batch import Batch, Controls, Record
from ppgui.engine.system import system_of

# Nonlinear, coupled and forced, with the solution (cos t, sin t) on its attracting circle.
MODEL = ppgui.parse("x' = -y + (1 - x^2 - y^2)*x + (x - cos(t))*y; y' = x + (1 - x^2 - y^2)*y")
UNTIL = 4.0


def error(method, steps, times):
    """With tolerances so loose that every step is the longest allowed."""
    everywhere = np.full(2, np.inf)
    batch = Batch(np.array([[1.0, 0]]), np.zeros((1, 2)), -everywhere, everywhere, np.ones(2), times, len(times))
    batch.records[:, Record.STEP] = UNTIL / steps
    native.advance(system_of(MODEL), batch, Controls(UNTIL, 1e3, 1e3, UNTIL / steps, 1e9, 0, 0), method, NEVER)
    assert batch.records[0, Record.STEPS_TAKEN] == steps
    return abs(batch.out_states[0] - np.column_stack([np.cos(times), np.sin(times)])).max()


@pytest.mark.parametrize(
    ("method", "steps", "order"), [("euler", 400, 1), ("rk4", 100, 4), ("stiff", 100, 4), ("auto", 20, 8)]
)
@pytest.mark.parametrize("samples", [2, 997], ids=["at the end", "between steps"])
def test_order(method, steps, order, samples):
    times = np.linspace(0, UNTIL, samples)
    assert np.log2(error(method, steps, times) / error(method, 2 * steps, times)) == pytest.approx(order, abs=0.35)
