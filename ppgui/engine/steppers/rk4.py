"""The classical Runge-Kutta method of order 4, with a fixed step."""

from ppgui.engine.ir import Value
from ppgui.engine.steppers.stepper import Stepper


class RK4(Stepper):
    def attempt(self) -> Value:
        frame = self.frame
        y, h, k1 = frame.state, frame.step.value, frame.rate
        k2, k3, k4 = frame.vectors(3)
        for fraction, slope, result in ((0.5, k1, k2), (0.5, k2, k3), (1.0, k3, k4)):
            for i in frame.variables():
                frame.stage[i] = y[i] + fraction * h * slope[i]
            frame.evaluate(fraction, frame.stage, result)
        for i in frame.variables():
            frame.new_state[i] = y[i] + h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i])
        frame.evaluate(1.0, frame.new_state, frame.new_rate)
        return frame.code.constant(0.0)

    def interpolate(self) -> None:
        self.interpolant = self.frame.vectors(3)
        for i in self.frame.variables():
            self.frame.fit_ends(self.interpolant, i)
