"""Euler's method, with a fixed step."""

from ppgui.engine.ir import Value
from ppgui.engine.steppers.stepper import Stepper


class Euler(Stepper):
    def attempt(self) -> Value:
        frame = self.frame
        for i in frame.variables():
            frame.new_state[i] = frame.state[i] + frame.step.value * frame.rate[i]
        frame.evaluate(1.0, frame.new_state, frame.new_rate)
        return frame.code.constant(0.0)

    def interpolate(self) -> None:
        frame = self.frame
        self.interpolant = frame.vectors(1)
        for i in frame.variables():
            self.interpolant[0][i] = frame.new_state[i] - frame.state[i]
