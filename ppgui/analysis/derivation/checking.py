"""Checks the user's own results against the model: equilibria, polynomials, Jacobian entries and critical values."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache

import numpy as np

from ppgui import numerals
from ppgui.analysis.continuation.diagram import diagrams
from ppgui.analysis.equilibria import find_equilibria, require_autonomous
from ppgui.analysis.equilibrium import Equilibria
from ppgui.analysis.newton import is_equilibrium, newton
from ppgui.analysis.species import species_present
from ppgui.arrays import Floats
from ppgui.cancel import NEVER, Cancel
from ppgui.engine.arrays import evaluate, jacobians, values_of
from ppgui.engine.rounding import with_errors
from ppgui.errors import InputError
from ppgui.language import later, tr
from ppgui.model.claims import Claim, read_claims
from ppgui.model.model import Model
from ppgui.model.names import display
from ppgui.model.program import Program
from ppgui.model.project import range_about

_SETS, _CRITICAL_SETS = 12, 4
_TOLERANCE = 1e-8
_POINT_WORDS = {"hopf": later("Hopf point"), "fold": later("fold"), "branch-point": later("branch point")}


@dataclass(frozen=True)
class Check:
    claim: str
    verdict: str  # agrees, differs or undecided
    explanation: str
    right: dict[str, float] = field(default_factory=dict)  # where it differs: the right values
    parameters: dict[str, float] = field(default_factory=dict)  # and the parameter values that show it


def check(model: Model, claims: str) -> list[Check]:
    """A verdict on each claim in the text. docs/derivation.md says how to write them."""
    return list(checks(model, claims, NEVER))


def checks(model: Model, text: str, cancel: Cancel) -> Iterator[Check]:
    require_autonomous(model)
    checker = _Checker(model, cancel)
    for claim in read_claims(model, text):
        yield {
            "state": checker.state,
            "relation": checker.relation,
            "entry": checker.entry,
            "critical": checker.critical,
        }[claim.kind](claim)


def _allowance(typed: str) -> float:
    """Half a unit in the last place typed. A small whole number is taken as exact."""
    number = Decimal(typed)
    if not number or (re.fullmatch(r"-?\d{1,2}", typed)):
        return _TOLERANCE * abs(float(number))
    return 0.5000001 * 10.0 ** int(number.as_tuple().exponent)


def _listed(names: Sequence[str], values: Sequence[float], digits: int = 7) -> str:
    return ", ".join(
        f"{display(name)} = {numerals.number(value, digits)}" for name, value in zip(names, values, strict=True)
    )


class _Checker:
    def __init__(self, model: Model, cancel: Cancel) -> None:
        self._model, self._cancel = model, cancel
        self._sets = [model, *self._other_sets()]
        # A formula may be right although its value is negative here, so equilibria are sought beyond the domain too.
        self._equilibria: Callable[[Model], Equilibria] = cache(
            lambda each: find_equilibria(replace(each, limits=(), ranges=()), {}, 3.0, cancel)
        )

    def _other_sets(self) -> Iterator[Model]:
        """Near the present values at first, where the same equilibria exist, and then further off."""
        random = np.random.default_rng(0)
        for spread in np.geomspace(0.03, 0.7, _SETS - 1) if self._model.values else ():
            values = {
                name: float(f"{(value or 0.1) * math.exp(random.uniform(-spread, spread)):.3g}")
                for name, value in self._model.parameters.items()
            }
            try:
                yield self._model.with_parameters(values)
            except InputError:
                continue

    def _differs(self, claim: Claim, model: Model, explanation: str, right: dict[str, float]) -> Check:
        where = (
            tr("At the present values")
            if model is self._model
            else tr("At {parameter_names}", parameter_names=_listed(model.parameter_names, values_of(model)))
        )
        also = "" if model is self._model else tr(" The present values happen not to show it.")
        return Check(claim.text, "differs", f"{where}, {explanation}.{also}", right, model.parameters)

    def _agrees(self, claim: Claim, subject: str, count: int) -> Check:
        if count < min(3, len(self._sets)) and not claim.typed:
            return Check(
                claim.text,
                "undecided",
                tr(
                    "It could be compared at only {count} of the {count2} sets of parameter values tried.",
                    count=count,
                    count2=len(self._sets),
                ),
            )
        evidence = (
            tr("to the digits typed")
            if claim.typed
            else tr("at each of {count} sets of parameter values. That is a test, not a proof", count=count)
            if count > 1
            else tr("exactly")
        )
        return Check(claim.text, "agrees", tr("It matches {subject} {evidence}.", subject=subject, evidence=evidence))

    def _named(self, model: Model, state: Floats) -> str:
        species = species_present(model, state.tolist())
        return tr("the {species} equilibrium", species=species) if species else tr("an equilibrium")

    def _is_inside(self, model: Model, state: Floats) -> bool:
        return all(interval.holds(value) for interval, value in zip(model.domain, state, strict=True))

    def state(self, claim: Claim) -> Check:
        indices, subject, count = list(claim.places), "", 0
        names = [self._model.variables[index] for index in indices]
        for model in self._sets[: 1 if claim.typed else None]:
            found = self._equilibria(model)
            points = [each.vector for each in found] + (
                self._on_curves(model, claim) if not found.isolated or not found.complete else []
            )
            # A coordinate may be given in terms of the others.
            pairs = [(point, evaluate(claim.program, values_of(model), point)) for point in points]
            pairs = [(point, own) for point, own in pairs if np.isfinite(own).all()]
            for point, own in sorted(pairs, key=lambda pair: not self._is_inside(model, pair[0])):
                allowed = (
                    np.array([_allowance(each) for each in claim.typed])
                    if claim.typed
                    else _TOLERANCE * abs(own) + 1e-13 * abs(point).max()
                )
                is_trivial = not claim.typed and not own.any() and "variable" in claim.program.ops
                if (abs(point[indices] - own) <= allowed).all() and not is_trivial:
                    outside = tr(" (outside the domain)") * (not self._is_inside(model, point))
                    subject, count = subject or self._named(model, point) + outside, count + 1
                    break
            else:
                if pairs or (
                    not points
                    and np.isfinite(evaluate(claim.program, values_of(model), np.ones(len(model.variables)))).all()
                ):
                    return self._wrong_state(claim, model, names, pairs)
        return self._agrees(claim, subject, count)

    def _on_curves(self, model: Model, claim: Claim) -> list[Floats]:
        """The equilibrium that Newton's method reaches from the claim, which a list of isolated ones may lack."""
        start = np.ones(len(model.variables))
        start[list(claim.places)] = np.nan_to_num(evaluate(claim.program, values_of(model), start))
        reached = newton(model, start[None], np.zeros((1, len(start)), dtype=bool), 50, self._cancel)
        return list(reached[is_equilibrium(model, reached)])

    def _wrong_state(self, claim: Claim, model: Model, names: list[str], pairs: list[tuple[Floats, Floats]]) -> Check:
        def distance(pair: tuple[Floats, Floats]) -> tuple[bool, float]:
            right, own = pair[0][list(claim.places)], pair[1]
            return not self._is_inside(model, pair[0]), float(
                (abs(right - own) / (abs(right) + abs(own) + 1e-300)).sum()
            )

        if not pairs:
            return self._differs(claim, model, tr("the model has no equilibrium"), {})
        point, own = min(pairs, key=distance)
        right = point[list(claim.places)]
        explanation = tr(
            "yours gives {names}, but the nearest equilibrium has {names2}",
            names=_listed(names, own.tolist()),
            names2=_listed(names, right.tolist()),
        )
        if claim.typed and all(
            0 <= abs(a) - abs(b) < 2 * _allowance(text) + 1e-300
            for a, b, text in zip(right, own, claim.typed, strict=True)
        ):
            explanation += tr("; the digits seem to be cut off rather than rounded")
        return self._differs(claim, model, explanation, dict(zip(names, right.tolist(), strict=True)))

    def relation(self, claim: Claim) -> Check:
        """It agrees if it holds at every equilibrium of one kind, where a kind is a set of variables that are not
        zero."""
        used = sorted({node.datum for node in claim.program.nodes if node.op == "variable"})
        passes: dict[tuple[bool, ...], list[tuple[Model, Floats]]] = {}
        failures: dict[tuple[bool, ...], tuple[Model, Floats]] = {}
        for model in self._sets:
            for point in (
                each.vector
                for each in self._equilibria(model)
                if each.vector[used].any() and self._is_inside(model, each.vector)
            ):
                (value,), (error,) = with_errors(claim.program.with_values(model.values), point)
                if abs(value) <= 1e6 * error:
                    passes.setdefault(tuple(point != 0), []).append((model, point))
                elif math.isfinite(value):
                    failures.setdefault(tuple(point != 0), (model, point))
        for kind, examples in passes.items():
            if kind not in failures:
                return self._agrees(claim, self._named(*examples[0]), len({model for model, _ in examples}))
        if not failures:
            return self._agrees(claim, "", 0)
        model, point = failures[max(failures, key=lambda kind: (kind in passes, sum(kind)))]
        names, (value,) = [model.variables[index] for index in used], evaluate(claim.program, values_of(model), point)
        explanation = tr(
            "{model} has {names}, where your two sides differ by {value}",
            model=self._named(model, point),
            names=_listed(names, point[used].tolist()),
            value=numerals.number(value, 4),
        )
        if len(used) == 1 and (root := self._root_near(claim.program, model, point, used[0])) is not None:
            explanation += tr("; your equation gives {names}", names=_listed(names, [root]))
        return self._differs(claim, model, explanation, dict(zip(names, point[used].tolist(), strict=True)))

    def _root_near(self, program: Program, model: Model, point: Floats, index: int) -> float | None:
        from scipy.optimize import brentq

        def value(places: Floats | float) -> Floats:
            return evaluate(
                program,
                values_of(model),
                np.where(np.arange(len(point)) == index, np.asarray(places)[..., None], point),
            )[..., 0]

        places = point[index] * np.geomspace(1e-3, 1e3, 601)
        changes = np.flatnonzero(np.sign(value(places[:-1])) * np.sign(value(places[1:])) < 0)
        at = min(changes, key=lambda each: abs(each - 300), default=None)
        return None if at is None else float(brentq(lambda place: float(value(place)), places[at], places[at + 1]))

    def entry(self, claim: Claim) -> Check:
        """In general, or else at one kind of equilibrium."""
        row, column = claim.places
        random, name = np.random.default_rng(1), f"J{row + 1}{column + 1}"

        def compared(model: Model, state: Floats) -> tuple[float, float, bool]:
            (own,), matrix = evaluate(claim.program, values_of(model), state), jacobians(model, state)
            allowed = _allowance(claim.typed[0]) if claim.typed else _TOLERANCE * abs(own)
            return (
                own,
                matrix[row, column],
                not abs(own - matrix[row, column]) > allowed + 1e-12 * abs(matrix[row]).max(),
            )

        sets = self._sets[: 1 if claim.typed else None]
        anywhere = [
            (model, np.round(random.uniform(0.2, 2, len(model.variables)), 2)) for model in sets for _ in range(3)
        ]
        tested = [(model, state) for model, state in anywhere if np.isfinite(compared(model, state)[:2]).all()]
        wrong = [(model, state) for model, state in tested if not compared(model, state)[2]]
        if not wrong:
            return self._agrees(
                claim, tr("{name} at every state tried,", name=display(name)), len({model for model, _ in tested})
            )
        kinds: dict[tuple[bool, ...], dict[Model, list[Floats]]] = {}
        for model in sets:
            for point in (each.vector for each in self._equilibria(model) if self._is_inside(model, each.vector)):
                kinds.setdefault(tuple(point != 0), {}).setdefault(model, []).append(point)
        for kind in sorted(kinds, key=lambda kind: -sum(kind)):
            matches = [
                next((point for point in points if compared(model, point)[2]), None)
                for model, points in kinds[kind].items()
            ]
            # A formula in the variables that is right only where one of them is zero is a slip, not a simplification.
            is_meant = all(kind[node.datum] for node in claim.program.nodes if node.op == "variable")
            if is_meant and matches[0] is not None and all(match is not None for match in matches):
                return self._agrees(
                    claim,
                    tr(
                        "{name} at {model}, though not in general,",
                        name=display(name),
                        model=self._named(self._model, matches[0]),
                    ),
                    len(matches),
                )
        model, state = wrong[0]
        if (
            "variable" not in claim.program.ops
            and (present := [point for each in kinds.values() for point in each.get(self._model, ())])
            and not any(compared(self._model, point)[2] for point in present)
        ):
            model, state = (
                self._model,
                min(present, key=lambda point: abs(np.subtract(*compared(self._model, point)[:2]))),
            )
        own, right, _ = compared(model, state)
        explanation = tr(
            "with {variables}, yours gives {own}, but {name} = {right}",
            variables=_listed(model.variables, state.tolist()),
            own=numerals.number(own, 7),
            name=display(name),
            right=numerals.number(right, 7),
        )
        return self._differs(claim, model, explanation, {name: float(right)})

    def critical(self, claim: Claim) -> Check:
        name, subject, count = self._model.parameter_names[claim.places[0]], "", 0
        for model in self._sets[: 1 if claim.typed else _CRITICAL_SETS]:
            (own,) = evaluate(claim.program, values_of(model), np.ones(len(model.variables))).tolist()
            if not math.isfinite(own):
                continue
            low, high = range_about(own)
            *_, diagram = diagrams(model, name, (low - 1e-3 * high * (own == 0), high), False, self._cancel)
            points = [point for point in diagram.points if claim.point_type in ("", point.type)]
            nearest = min(points, key=lambda point: abs(point.parameters[name] - own), default=None)
            if nearest is None and model is not self._model:
                continue  # the branch in question may not exist here
            if nearest is None:
                where = tr(
                    "for {name} from {low} to {high}",
                    name=display(name),
                    low=numerals.number(low),
                    high=numerals.number(high),
                )
                return self._differs(
                    claim,
                    model,
                    tr(
                        "no {kind} was found {where}",
                        kind=tr(_POINT_WORDS.get(claim.point_type, later("bifurcation"))),
                        where=where,
                    ),
                    {},
                )
            right, words = nearest.parameters[name], tr(_POINT_WORDS[nearest.type])
            if abs(right - own) > (_allowance(claim.typed[0]) if claim.typed else 1e-7 * abs(own)) + 1e-10 * (
                high - low
            ):
                explanation = tr(
                    "yours gives {own}, but the nearest {words} is at {value}",
                    own=numerals.number(own, 7),
                    words=words,
                    value=_listed([name], [right], 8),
                )
                return self._differs(claim, model, explanation, {name: right})
            subject, count = (
                subject or tr("a {kind}", kind=words) + f" ({tr(nearest.detail)})" * bool(nearest.detail),
                count + 1,
            )
        return self._agrees(claim, subject, count)
