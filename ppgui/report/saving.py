"""A report into a file, in the format that its suffix names."""

import importlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ppgui.cancel import NEVER, Cancel, Progress
from ppgui.errors import InputError
from ppgui.files import check_folder, make_folder, suffix_among, write_atomically
from ppgui.language import LANGUAGES, speaking, tr
from ppgui.model.library import find_project
from ppgui.model.model import Model
from ppgui.model.project import Project, Scenario
from ppgui.model.translating import translated
from ppgui.report.sections import SECTIONS, usual_sections

_WRITERS = {".docx": "word", ".tex": "tex", ".pdf": "pdf"}


def write_report(
    source: Model | str | os.PathLike[str],
    path: str | os.PathLike[str],
    *,
    language: str = "en",
    sections: Sequence[str] | None = None,
) -> None:
    """Write the analysis of a model, a file or a library model as .docx, .tex or .pdf."""
    project = Project.of(source) if isinstance(source, Model) else find_project(source)
    model = source if isinstance(source, Model) else project.model()
    list(
        saved_report(
            project, model, Path(path), language, usual_sections(project) if sections is None else sections, True, NEVER
        )
    )


def saved_report(
    project: Project,
    model: Model,
    path: Path,
    language: str,
    sections: Sequence[str],
    has_every_scenario: bool,
    cancel: Cancel,
) -> Iterator[Progress]:
    from ppgui.report.chapter import chapter

    suffix = suffix_among(path, _WRITERS)
    if language not in LANGUAGES:
        raise InputError(
            tr("There is no language {name}. The languages are {known}.", name=language, known=", ".join(LANGUAGES))
        )
    if not sections or not set(sections) <= set(SECTIONS):
        raise InputError(tr("Choose one or more of the sections {known}.", known=", ".join(SECTIONS)))
    check_folder(path)
    writer = importlib.import_module(f"ppgui.report.writers.{_WRITERS[suffix]}")
    with speaking(language):
        project = translated(project)
        model = replace(project.model(flag_undeclared=True), ranges=model.ranges)
        for stage in chapter(
            project, model, sections, _scenarios(project) if has_every_scenario else [project.current], cancel
        ):
            if isinstance(stage, Progress):
                yield stage
        files = writer.files(stage, path)
    cancel.check()
    for target, content in files.items():
        make_folder(target.parent)
        write_atomically(target, content)


def _scenarios(project: Project) -> list[Scenario]:
    """The saved ones, with the present one in place of any that it only shows in another way, or else first."""
    current = project.current
    shown = [current if each.name == current.name and current.is_view_of(each) else each for each in project.scenarios]
    return shown if current in shown else [replace(current, name=tr("Present values") * bool(shown), note=""), *shown]
