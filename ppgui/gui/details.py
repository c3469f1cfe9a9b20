"""The full story of one result, as HTML. All text is escaped on its way in."""

from collections.abc import Iterable, Sequence
from html import escape

from ppgui import numerals
from ppgui.analysis.equilibrium import Equilibrium
from ppgui.analysis.portrait import Portrait
from ppgui.figures.labels import values_text
from ppgui.model.names import display
from ppgui.model.project import Project

_LARGEST_MATRIX = 8


def paragraph(text: str, title: str = "") -> str:
    head = f"<b>{escape(title)}</b> " if title else ""
    return f'<p style="margin: 0 0 5px 0">{head}{escape(text)}</p>' if text or title else ""


def table(rows: Iterable[Sequence[str]], align: str = "left") -> str:
    cell = f'<td align="{align}" style="padding-right: 9px">'
    lines = "".join(f"<tr>{''.join(f'{cell}{escape(text)}</td>' for text in row)}</tr>" for row in rows)
    return f'<table style="margin-bottom: 5px" cellspacing="0">{lines}</table>'


def about_project(project: Project) -> str:
    meanings = [
        (display(name), ", ".join(filter(None, (about.meaning, about.unit))))
        for name, about in project.names.items()
        if about.meaning
    ]
    parts = [
        paragraph("", project.title),
        paragraph(project.current.note),
        *map(paragraph, project.notes.split("\n")),
        paragraph(project.source, "Source:") if project.source else "",
        table(meanings) if meanings else "",
    ]
    return "".join(parts) or paragraph("Pick an equilibrium or a trajectory to see its details here.")


def about_equilibrium(point: Equilibrium, is_exact: bool) -> str:
    title = f"{display(point.label)}: {point.kind}"
    values = []
    for name, value in point.state.items():
        exact = point.fractions.get(name)
        is_telling = exact is not None and 1 < exact.denominator < 10_000 and 10**6 % exact.denominator
        values.append((display(name), "=", numerals.number(value, 10) + (f"  ({exact})" if is_telling else "")))
    remarks = "; ".join(filter(None, (point.species, point.detail)))
    parts = [paragraph(remarks and f"({remarks})", title), table(values)]
    if point.jacobian is not None and len(values) <= _LARGEST_MATRIX:
        parts += [paragraph("", "Eigenvalues and eigenvectors")]
        pairs = zip(point.eigenvalues, point.eigenvectors.round(12), strict=True)
        parts += [
            table(
                (
                    numerals.complex_number(value, 5),
                    f"({', '.join(numerals.complex_number(each, 3) for each in vector)})",
                )
                for value, vector in pairs
            )
        ]
        parts += [
            paragraph("", "Jacobian"),
            table(([numerals.number(each, 5) for each in row] for row in point.jacobian), "right"),
        ]
    elif point.eigenvalues:
        parts.append(paragraph(numerals.spectrum(point.eigenvalues, 5), "Eigenvalues:"))
    certainty = "Its place and kind are proved by exact algebra." if is_exact else "Its place and kind are numerical."
    return "".join([*parts, paragraph(certainty)])


def about_run(portrait: Portrait, index: int) -> str:
    run, model = portrait.runs[index], portrait.model
    everything = list(range(len(model.variables)))
    parts = [paragraph(f"from {values_text(model, run.start, everything, 8)}", f"Trajectory {index + 1}")]
    parts += map(paragraph, run.problems)
    last = 0 if portrait.project.current.direction == "backward" else -1
    rows = [
        [display(name), *(numerals.number(value, 4) for value in (column[last], column.min(), column.max()))]
        for name, column in zip(model.variables, run.states.T, strict=True)
    ]
    parts.append(
        table([["", f"at {display(model.time_name)} = {numerals.number(run.t[last], 4)}", "least", "greatest"], *rows])
    )
    return "".join(parts)
