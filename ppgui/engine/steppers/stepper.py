"""What the driver asks of a method."""

from abc import ABC, abstractmethod

from ppgui.engine.frame import Frame
from ppgui.engine.ir import Array, Value


class Stepper(ABC):
    """Within a step, y(t + θh) = y + θ(F₀ + (1 - θ)(F₁ + θ(F₂ + (1 - θ)(F₃ + ...)))), where F is `interpolant`."""

    error_order = 0  # the error estimate falls as h to this power, which is 4 or 8; 0 for a fixed step
    last_term_share = 0.0  # this share of the interpolant's last term counts as its error
    interpolant: list[Array]

    def __init__(self, frame: Frame) -> None:
        self.frame = frame

    @abstractmethod
    def attempt(self) -> Value:
        """Fill the frame's `new_state` and `new_rate`. Return the error as a multiple of the tolerance."""

    @abstractmethod
    def interpolate(self) -> None:
        """Fill `interpolant` for the step just attempted."""

    def stiffness(self) -> Value | None:
        """For a method that hands stiff problems on: |hλ| for the fastest eigenvalue λ, after `attempt`."""
        return None
