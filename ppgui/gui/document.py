"""The open project. Every change to it goes through here, as one undoable command."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ppgui.errors import ModelError
from ppgui.gui.leisure import Leisure
from ppgui.language import tr
from ppgui.model.model import Model
from ppgui.model.parser import parse_text
from ppgui.model.project import Project, Scenario
from ppgui.model.project_file import save
from ppgui.model.translating import translated


@dataclass(eq=False)
class Origin:
    """Where a project came from. Saving changes it, and undo leaves that alone."""

    saved: Project
    name: str = field(default_factory=lambda: tr("Untitled"))
    path: Path | None = None  # of its project file
    library_name: str | None = None


@dataclass(frozen=True)
class _State:
    project: Project
    origin: Origin
    draft: str | None = None  # the editor's text while it has a mistake


class _Change(QUndoCommand):
    def __init__(self, document: "Document", after: _State, text: str, gesture: object) -> None:
        super().__init__(text)
        self._document, self._before, self.after, self.gesture = document, document._state, after, gesture

    def redo(self) -> None:
        self._document._enter(self.after)

    def undo(self) -> None:
        self._document._enter(self._before)


class Document(QObject):
    changed = Signal()
    changed_at_leisure = Signal()
    saved = Signal()

    def __init__(self, origin: Origin, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.gesture: object = None  # the drag that is making the present change
        self._state = _State(origin.saved, origin)
        self._leisure = Leisure(self, self.changed_at_leisure)

    @property
    def project(self) -> Project:
        """With the last text that was a valid model, if any was."""
        return self._state.project

    @property
    def scenario(self) -> Scenario:
        return self.project.current

    @property
    def origin(self) -> Origin:
        return self._state.origin

    @property
    def name(self) -> str:
        """A model of the library that has been typed over is no longer that model."""
        return tr("Untitled") if self.origin.library_name and not self.project.title else self.origin.name

    @property
    def text(self) -> str:
        """As typed, mistakes and all."""
        return self.project.text if self._state.draft is None else self._state.draft

    @property
    def parsed(self) -> Model | None:
        """The model with the values of its text, before the scenario changes them."""
        try:
            return parse_text(self.project.text, True)
        except ModelError:
            return None

    @property
    def mistake(self) -> ModelError | None:
        try:
            parse_text(self.text, True)
        except ModelError as error:
            return error
        return None

    @property
    def has_unsaved_work(self) -> bool:
        """Looking round a model that has no file, or choosing one of its scenarios, is not work."""
        project, saved = replace(self.project, text=self.text), self.origin.saved
        if self.origin.path or replace(project, current=saved.current) != saved:
            return project != saved
        return not any(self.scenario.is_view_of(each) for each in (saved.current, *saved.scenarios))

    def change(self, project: Project, description: str, gesture: object = None) -> None:
        """Changes that share a `gesture` are undone together."""
        self._push(replace(self._state, project=project), description, gesture)

    def adjust(self, description: str, gesture: object = None, **settings: object) -> None:
        self.change(self.project.with_current(**settings), description, gesture)

    def retype(self, text: str) -> None:
        try:
            state = _State(self.project.with_text(text), self.origin)
        except ModelError:
            state = replace(self._state, draft=text)
        if text != self.text:
            self._push(state, tr("Edit the equations"))

    def open(self, origin: Origin, unsaved: Project | None = None) -> None:
        self._push(_State(unsaved or origin.saved, origin), tr("Open {name}", name=origin.name))

    def retranslate(self) -> None:
        """A model of the library takes the present language."""
        origin = self.origin
        if origin.library_name:
            origin.saved = translated(origin.saved)
            origin.name, self._state = origin.saved.title, replace(self._state, project=translated(self.project))

    def save(self, path: Path) -> None:
        project, origin = replace(self.project, text=self.text), self.origin
        save(project, path)
        origin.saved, origin.name, origin.path, origin.library_name = project, path.name, path, None
        self.saved.emit()

    def _push(self, state: _State, description: str, gesture: object = None) -> None:
        if state == self._state:
            return
        self.gesture = gesture
        last = self.history.command(self.history.index() - 1)
        # Qt could merge the two, but PySide would never free the one that is dropped.
        if gesture is not None and isinstance(last, _Change) and last.gesture is gesture and not self.history.canRedo():
            last.after = state
            last.redo()
        else:
            self.history.push(_Change(self, state, description, gesture))
        self.gesture = None

    def _enter(self, state: _State) -> None:
        self._state = state
        self.announce()

    def announce(self) -> None:
        self.changed.emit()
        self._leisure.announce(self.gesture is not None)
