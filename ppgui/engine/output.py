"""Emits the code that writes each lane's accepted step to the batch's output."""

from ppgui.engine.frame import Frame, with_sign
from ppgui.engine.ir import LANES, NUMBER, Array, Value, gathered, maximum, minimum, where

_MOST_PIECES = 64


class Output:
    def __init__(self, frame: Frame, run: Array) -> None:
        self._frame = frame
        self._run = run
        self._is_sampled = frame.sizes["is_sampled"] > 0
        self._is_watching = frame.controls["watch_domain"] > 0
        self._waste = frame.matrix().entries.offset(0, NUMBER, 1)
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
        frame, code = self._frame, self._frame.code
        chosen, exit_at = code.cell(where(lanes, 1.0, 0.0)), code.cell(2.0)
        with code.when(self._is_watching):
            for lane in code.each(LANES):
                with code.when(chosen.lane(lane).value > 0):
                    exit_at.lane(lane).value = _Step(frame, terms, lane).exit_fraction()
        step, reach, has_left = _Step(frame, terms), minimum(exit_at.value, 1.0), exit_at.value <= 1
        end = where(reach < 1, step.time + reach * step.length, new_time)
        with code.when(self._is_sampled):
            self._write_samples(step, where(lanes, end, -1.0))
        with code.when(~self._is_sampled):
            self._write_pieces(step, reach, end, where(lanes, self._pieces(terms), 0.0))
        with code.when(has_left.any()):
            for i in frame.variables():
                frame.new_state[i] = where(has_left, step.within_domain(reach, i), frame.new_state[i])
        return exit_at.value

    def _pieces(self, terms: list[Array]) -> Value:
        """How many chords draw the step within the resolution. A chord's error falls with its length squared."""
        frame = self._frame
        worst = frame.code.cell()
        for i in frame.variables():
            bulge = sum((abs(term[i]) for term in terms[1:4]), frame.code.constant(0.0))
            allowed = maximum(1e-4 * abs(frame.state[i]), frame.memory["resolution"][i])
            worst.value = maximum(0.25 * bulge / allowed, worst.value)
        return minimum(worst.value.sqrt() + 1, _MOST_PIECES).intrinsic("floor")

    def _write_row(self, step: "_Step", fraction: Value, lanes: Value, time: Value | None = None) -> None:
        """A row for each of `lanes`. The others write to waste: that is quicker than a branch that is hard to guess."""
        frame = self._frame
        rows = where(lanes, self._run.value * frame.sizes["capacity"].number() + self.written.value, -1.0)
        targets = []
        for lane in range(LANES):
            row = rows.lane(lane).whole()
            targets.append(frame.memory["out_states"].at(row * frame.size).unless(row < 0, self._waste))
            if time is not None:
                frame.memory["out_times"].at(row).unless(row < 0, self._waste).value = time.lane(lane)
        for i in frame.variables():
            values = step.within_domain(fraction, i)
            for lane, target in enumerate(targets):
                target[i] = values.lane(lane)
        self.written.value += where(lanes, 1.0, 0.0)

    def _write_samples(self, step: "_Step", end: Value) -> None:
        times, per_step = self._frame.memory["sample_times"], 1 / step.length
        # The times end with infinity, which stops this loop.
        for _ in self._frame.code.repeat(lambda: (self.due.value <= end).any()):
            self._write_row(step, (self.due.value - step.time) * per_step, self.due.value <= end)
            self.due.value = gathered([times[self.written.value.lane(lane).whole()] for lane in range(LANES)])

    def _write_pieces(self, step: "_Step", reach: Value, end: Value, pieces: Value) -> None:
        piece, per_piece = self._frame.code.cell(1.0), reach / pieces
        wanted = minimum(pieces, self._frame.sizes["capacity"].number() - self.written.value)
        for _ in self._frame.code.repeat(lambda: (piece.value <= wanted).any()):
            fraction = piece.value * per_piece
            time = where(piece.value < pieces, step.time + fraction * step.length, end)
            self._write_row(step, fraction, piece.value <= wanted, time)
            piece.value += 1

    def is_full(self) -> Value:
        return (self.written.value >= self._frame.sizes["capacity"].number()) & ~self._is_sampled


class _Step:
    """The step just taken by every lane, or by one. For one, the lanes are free to hold several of its moments."""

    def __init__(self, frame: Frame, terms: list[Array], lane: Value | None = None) -> None:
        self._frame = frame
        self._state, self._sign, *self._terms = (
            each if lane is None else each.lane(lane) for each in (frame.state, frame.sign, *terms)
        )
        self.time, self.length = frame.time.value, frame.step.value

    def _at(self, fraction: Value, i: Value) -> Value:
        factors = (fraction, 1 - fraction)
        value = self._terms[-1][i]
        for order in range(len(self._terms) - 1, 0, -1):
            value = self._terms[order - 1][i] + factors[order % 2] * value
        return with_sign(self._state[i] + fraction * value, self._sign[i])

    def within_domain(self, fraction: Value, i: Value) -> Value:
        return minimum(maximum(self._at(fraction, i), self._frame.memory["low"][i]), self._frame.memory["high"][i])

    def _is_outside(self, fraction: Value, slack: float) -> Value:
        frame = self._frame
        excess = frame.code.cell(0.0, fraction.ir.type)
        for i in frame.variables():
            value = self._at(fraction, i)
            beyond = maximum(frame.memory["low"][i] - value, value - frame.memory["high"][i])
            allowed = slack * (frame.controls["atol"] + frame.controls["rtol"] * abs(value))
            excess.value = maximum(beyond - allowed, excess.value)
        return excess.value > 0

    def exit_fraction(self) -> Value:
        """Where the step leaves the domain by more than its error could explain, or 2."""
        code = self._frame.code
        # At several moments, since a long step can leave the domain and come back.
        passed = (~self._is_outside(code.lane_numbers() / LANES, 100)).leading()
        outside = code.cell(where(passed < LANES, (passed + 1).number() / LANES, 2.0))
        with code.when(outside.value <= 1):
            inside = code.cell(0.0, NUMBER)
            for _ in code.each(50):
                middle = 0.5 * (inside.value + outside.value)
                is_outside = self._is_outside(middle, 0)
                inside.value = where(is_outside, inside.value, middle)
                outside.value = where(is_outside, middle, outside.value)
        return outside.value
