"""Emits the code that writes each lane's accepted step to the batch's output."""

from ppgui.engine.frame import Frame, with_sign
from ppgui.engine.ir import LANES, NUMBER, WHOLE, Array, Value, maximum, minimum, where

_DOMAIN_CHECKS = 8  # in each step, since a long one can leave the domain and come back
_MOST_PIECES = 64


class Output:
    def __init__(self, frame: Frame, run: Array) -> None:
        self._frame = frame
        self._run = run
        self._is_sampled = frame.sizes["is_sampled"] > 0
        self._is_watching = frame.controls["watch_domain"] > 0
        self.written = frame.code.cell()
        self.due = frame.code.cell()  # the time of the next sample

    def resume(self, lane: Value, written: Value) -> None:
        self.written.lane(lane).value = written
        with self._frame.code.when(self._is_sampled):
            self.due.lane(lane).value = self._frame.memory["sample_times"][written.whole()]

    def is_wanted(self, new_time: Value) -> Value:
        return (self.due.value <= new_time) | self._is_watching

    def write(self, terms: list[Array], lanes: Value, new_time: Value) -> Value:
        """Write the step in `lanes`. Return the fraction of it at which each left the domain, or 2 if it did not."""
        code = self._frame.code
        chosen, end, exit_at = code.cell(where(lanes, 1.0, 0.0)), code.cell(new_time), code.cell(2.0)
        pieces = code.cell()
        with code.when(~self._is_sampled):
            pieces.value = self._pieces(terms)
        for lane in code.each(LANES):
            with code.when(chosen.lane(lane).value > 0):
                step = _LaneStep(self._frame, terms, lane)
                with code.when(self._is_watching):
                    exit_at.lane(lane).value = step.exit_fraction()
                reach = minimum(exit_at.lane(lane).value, 1.0)
                end_time = where(reach < 1, step.time + reach * step.length, end.lane(lane).value)
                with code.when(self._is_sampled):
                    self._write_samples(step, end_time)
                with code.when(~self._is_sampled):
                    self._write_pieces(step, reach, end_time, pieces.lane(lane).value.whole())
                with code.when(exit_at.lane(lane).value <= 1):
                    step.write(reach, self._frame.new_state.lane(lane))
        return exit_at.value

    def _pieces(self, terms: list[Array]) -> Value:
        """How many chords draw the step within the resolution. A chord's error falls with its length squared."""
        frame = self._frame
        worst = frame.code.cell()
        for i in frame.variables():
            bulge = sum((abs(term[i]) for term in terms[1:4]), frame.code.constant(0.0))
            allowed = maximum(1e-4 * abs(frame.state[i]), frame.memory["resolution"][i])
            worst.value = maximum(0.25 * bulge / allowed, worst.value)
        return minimum(worst.value.sqrt() + 1, _MOST_PIECES)

    def _row(self, lane: Value, index: Value) -> Value:
        return self._run.lane(lane).value.whole() * self._frame.sizes["capacity"] + index

    def _write_samples(self, step: "_LaneStep", end_time: Value) -> None:
        frame, lane = self._frame, step.lane
        times, index = frame.memory["sample_times"], frame.code.cell(self.written.lane(lane).value.whole())
        first_row, per_step = self._row(lane, frame.code.constant(0, WHOLE)), 1 / step.length
        # The times end with infinity, which stops this loop.
        for _ in frame.code.repeat(lambda: times[index.value] <= end_time):
            result = frame.memory["out_states"].at((first_row + index.value) * frame.size)
            step.write((times[index.value] - step.time) * per_step, result)
            index.value += 1
        self.written.lane(lane).value = index.value.number()
        self.due.lane(lane).value = times[index.value]

    def _write_pieces(self, step: "_LaneStep", reach: Value, end_time: Value, pieces: Value) -> None:
        frame, written = self._frame, self.written.lane(step.lane)
        room = frame.sizes["capacity"] - written.value.whole()
        for piece in frame.code.each(minimum(pieces, room)):
            fraction = reach * (piece + 1).number() / pieces.number()
            row = self._row(step.lane, written.value.whole())
            frame.memory["out_times"][row] = where(piece + 1 < pieces, step.time + fraction * step.length, end_time)
            step.write(fraction, frame.memory["out_states"].at(row * frame.size))
            written.value += 1

    def is_full(self) -> Value:
        return (self.written.value >= self._frame.sizes["capacity"].number()) & ~self._is_sampled


class _LaneStep:
    """The step that one lane has just taken."""

    def __init__(self, frame: Frame, terms: list[Array], lane: Value) -> None:
        self._frame = frame
        self._terms = [term.lane(lane) for term in terms]
        self._state, self._sign = frame.state.lane(lane), frame.sign.lane(lane)
        self.lane = lane
        self.time, self.length = frame.time.lane(lane).value, frame.step.lane(lane).value

    def _at(self, fraction: Value, i: Value) -> Value:
        factors = (fraction, 1 - fraction)
        value = self._terms[-1][i]
        for order in range(len(self._terms) - 1, 0, -1):
            value = self._terms[order - 1][i] + factors[order % 2] * value
        return self._state[i] + fraction * value

    def write(self, fraction: Value, result: Array) -> None:
        low, high = self._frame.memory["low"], self._frame.memory["high"]
        for i in self._frame.variables():
            result[i] = minimum(maximum(with_sign(self._at(fraction, i), self._sign[i]), low[i]), high[i])

    def _is_outside(self, fraction: Value, slack: float) -> Value:
        frame = self._frame
        excess = frame.code.cell(0.0, NUMBER)
        for i in frame.variables():
            value = with_sign(self._at(fraction, i), self._sign[i])
            beyond = maximum(frame.memory["low"][i] - value, value - frame.memory["high"][i])
            allowed = slack * (frame.controls["atol"] + frame.controls["rtol"] * abs(value))
            excess.value = maximum(beyond - allowed, excess.value)
        return excess.value > 0

    def exit_fraction(self) -> Value:
        """Where the step leaves the domain by more than its error could explain, or 2."""
        code = self._frame.code
        outside = code.cell(2.0, NUMBER)
        for check in code.each(_DOMAIN_CHECKS):
            fraction = (_DOMAIN_CHECKS - check).number() / _DOMAIN_CHECKS
            outside.value = where(self._is_outside(fraction, 100), fraction, outside.value)
        with code.when(outside.value <= 1):
            inside = code.cell(0.0, NUMBER)
            for _ in code.each(50):
                middle = 0.5 * (inside.value + outside.value)
                is_outside = self._is_outside(middle, 0)
                inside.value = where(is_outside, inside.value, middle)
                outside.value = where(is_outside, middle, outside.value)
        return outside.value
