"""Keeps the results of the Bifurcations tab in step with the document, while that tab is in view."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from ppgui import numerals
from ppgui.analysis.continuation.diagram import diagrams
from ppgui.analysis.continuation.results import Diagram, SpecialPoint
from ppgui.analysis.sweeps import compared, orbit_diagrams
from ppgui.cancel import Cancel
from ppgui.figures.diagrams import Swept, narrow_part
from ppgui.gui.study import Study
from ppgui.gui.worker import Worker
from ppgui.model.model import Model
from ppgui.model.parser import parse_value
from ppgui.model.project import Project, Span, Sweep

_REST_MILLISECONDS = 250
_TEXTS = {"diagram": "Following the branches", "orbits": "Making the orbit diagram", "compare": "Comparing"}


@dataclass(frozen=True)
class Settings:
    """A `Sweep` with nothing left open."""

    parameter: str
    range: Span
    variable: str
    values: tuple[float, ...]
    value: float  # the parameter's present one


def source_of(figure: str) -> str:
    return figure if figure in _TEXTS else "diagram"


class SweepStudy(QObject):
    changed = Signal()
    picked = Signal()

    def __init__(self, study: Study, parent: QObject) -> None:
        super().__init__(parent)
        self.study, self.document = study, study.document
        self.workers = {source: Worker(self) for source in _TEXTS}
        self.results: dict[str, Swept] = {}
        self.troubles: dict[str, str] = {}
        self.pick: SpecialPoint | None = None
        self._asked: dict[str, object] = {}
        self._is_active = False
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self._follow)
        self.document.changed.connect(self._follow)
        study.pictured.connect(self._follow)
        for source, worker in self.workers.items():
            worker.failed.connect(partial(self._fail, source))
            worker.cancelled.connect(
                partial(self._fail, source, "Cancelled, so this is incomplete; press F5 to finish.")
            )
            worker.progressed.connect(self._note_progress)

    @property
    def sweep(self) -> Sweep:
        return self.document.scenario.sweep

    @property
    def diagram(self) -> Diagram | None:
        result = self.results.get("diagram")
        return result if isinstance(result, Diagram) else None

    @property
    def settings(self) -> Settings | None:
        """None if the model has no parameter."""
        model, project, sweep = self.document.parsed, self.document.project, self.sweep
        if model is None or not model.parameter_names:
            return None
        is_known = sweep.parameter in model.parameter_names
        name = sweep.parameter if is_known else model.parameter_names[0]
        text = project.current.parameters.get(name)
        value = model.parameters[name] if text is None else float(parse_value(text))
        low, high = span = (is_known and sweep.range) or project.slider_range(name, value)
        spread = tuple(
            numerals.rounded_to(low + share * (high - low), (high - low) / 50) for share in (0.25, 0.5, 0.75)
        )
        variable = sweep.variable if sweep.variable in model.variables else model.variables[0]
        return Settings(name, span, variable, (is_known and sweep.values) or spread, value)

    @property
    def figures(self) -> tuple[str, str]:
        """The upper and the lower. Unless one is chosen, the lower is a close-up if there is need of one."""
        diagram, settings = self.diagram, self.settings
        is_narrow = (
            diagram and settings and settings.variable in diagram.variables and narrow_part(diagram, settings.variable)
        )
        upper, lower, *_ = (
            *self.sweep.figures,
            *("branches", "close-up" if is_narrow else "eigenvalues")[len(self.sweep.figures) :],
        )
        return upper, lower

    def adjust(self, description: str, **changes: object) -> None:
        named = {"parameter": self.settings.parameter} if self.settings else {}
        self.document.adjust(description, sweep=replace(self.sweep, **named | changes))  # type: ignore[arg-type]

    def move_to(self, value: float, gesture: object = None) -> None:
        if settings := self.settings:
            self.study.set_parameter(settings.parameter, numerals.number(value, 12), gesture)

    def choose(self, point: SpecialPoint | None) -> None:
        self.pick = point
        if point:
            self.move_to(*point.parameters.values())
        self.picked.emit()

    def set_active(self, is_active: bool) -> None:
        self._is_active = is_active
        self._follow()

    def refresh(self) -> None:
        for source in self.troubles:
            self._asked.pop(source, None)
        self._follow()

    def _follow(self) -> None:
        settings, has_changed = self.settings, False
        wanted = {"diagram", *map(source_of, self.sweep.figures)}
        for source, worker in self.workers.items():
            key, job = self._request(source, settings) if settings else (None, None)
            if source in self._asked and self._asked[source] != key:
                worker.drop()
                del self._asked[source]
                self.results.pop(source, None)
                self.troubles.pop(source, None)
                self.pick, has_changed = None, True
            if job and self._is_active and source in wanted and source not in self._asked:
                if self.document.gesture is not None or (self._rest.isActive() and self.sender() is not self._rest):
                    self._rest.start()
                else:
                    self._asked[source] = key
                    self.troubles.pop(source, None)
                    worker.submit(job, partial(self._receive, source), _TEXTS[source])
        if has_changed or self.sender() is not self.study:
            self.changed.emit()

    def _request(self, source: str, settings: Settings) -> tuple[object, Callable[[Cancel], Iterable[Swept]] | None]:
        """What the result depends on, which is not the varied parameter's own value, and the job that computes it."""
        name, span, scenario = settings.parameter, settings.range, self.document.scenario
        others = {each: text for each, text in scenario.parameters.items() if each != name}
        project: Project = self.document.project.with_current(parameters=others)

        def model() -> Model:
            return project.model(flag_undeclared=True)

        key = (project.text, others, name)
        if source == "diagram":
            return (key, span, scenario.sweep.cycles), lambda cancel: diagrams(
                model(), name, span, scenario.sweep.cycles, cancel
            )
        portrait, pinned = self.study.portrait, self.study.pinned().current
        if portrait is None or portrait.project.text != project.text or not pinned.until:
            return None, None
        given, until = portrait.named(portrait.box.mean(axis=1)) | dict((pinned.starts or ({},))[0]), pinned.until
        start = [given[each] for each in portrait.model.variables]

        def simulated(cancel: Cancel) -> Iterator[Swept]:
            if source == "orbits":
                yield from orbit_diagrams(model(), name, span, np.array(start), until, cancel)
            else:
                yield compared(model(), name, settings.values, np.array(start), until, cancel)

        return (key, span if source == "orbits" else settings.values, start, until), simulated

    def _receive(self, source: str, result: Swept) -> None:
        self.results[source] = result
        self.changed.emit()

    def _fail(self, source: str, message: str) -> None:
        self.troubles[source] = message
        self.changed.emit()

    def _note_progress(self, progress: object) -> None:
        if progress is None:
            QTimer.singleShot(0, self, self.changed.emit)
