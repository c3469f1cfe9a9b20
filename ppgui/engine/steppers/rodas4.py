"""Rodas4, a Rosenbrock method of order 4 for stiff problems.

The coefficients are from Hairer and Wanner, Solving Ordinary Differential Equations II, VI.4.
"""

from ppgui.engine.frame import Frame
from ppgui.engine.ir import Value, dot, where
from ppgui.engine.steppers.linear import LinearSolver
from ppgui.engine.steppers.stepper import Stepper

_GAMMA = 0.25
_NODES = (0.0, 0.386, 0.21, 0.63, 1.0, 1.0)
_TIME_WEIGHTS = (0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0)
_FIFTH = (1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895)
_STATE_WEIGHTS: tuple[tuple[float, ...], ...] = (
    (),
    (1.544,),
    (0.9466785280815826, 0.2557011698983284),
    (3.314825187068521, 2.896124015972201, 0.9986419139977817),
    _FIFTH,
    (*_FIFTH, 1.0),
)
_RATE_WEIGHTS: tuple[tuple[float, ...], ...] = (
    (),
    (-5.6688,),
    (-2.430093356833875, -0.2063599157091915),
    (-0.1073529058151375, -9.594562251023355, -20.47028614809616),
    (7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616),
    (8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054),
)
_DENSE = (
    (10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662),
    (-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872),
)


class Rodas4(Stepper):
    error_order = 4

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        self._k = frame.vectors(len(_NODES))

    def attempt(self) -> Value:
        frame, k = self.frame, self._k
        h, jacobian, solver = frame.step.value, frame.matrix(), LinearSolver(frame)
        per_step = 1 / h
        frame.evaluate(0.0, frame.state, jacobian.entries, "jacobian")
        for i in frame.variables():
            for j in frame.variables():
                solver.matrix[i, j] = where(i.equals(j), per_step * (1 / _GAMMA), 0.0) - jacobian[i, j]
        solver.factor()
        for number, increment in enumerate(k):
            if number:
                for i in frame.variables():
                    frame.stage[i] = frame.state[i] + dot(_STATE_WEIGHTS[number], k, i)
                frame.evaluate(_NODES[number], frame.stage, increment)
            for i in frame.variables():
                rate = increment[i] + per_step * dot(_RATE_WEIGHTS[number], k, i) if number else frame.rate[i]
                increment[i] = rate + h * _TIME_WEIGHTS[number] * jacobian[i, frame.size]
            solver.solve(increment)
        total = frame.code.cell()
        for i in frame.variables():
            frame.new_state[i] = frame.stage[i] + k[-1][i]
            error = k[-1][i] / frame.tolerance(i)
            total.value += error * error
        frame.evaluate(1.0, frame.new_state, frame.new_rate)
        return (total.value / frame.size.number()).sqrt()

    def interpolate(self) -> None:
        frame = self.frame
        self.interpolant = frame.vectors(3)
        for i in frame.variables():
            self.interpolant[0][i] = frame.new_state[i] - frame.state[i]
            for term, weights in zip(self.interpolant[1:], _DENSE, strict=True):
                term[i] = dot(weights, self._k, i)
