"""Follow every branch as a parameter varies, and locate the bifurcations."""

import argparse
from pathlib import Path

from ppgui import numerals
from ppgui.analysis.continuation.results import Branch, Diagram, HopfPoint, SpecialPoint
from ppgui.cli.options import add_model, chosen_model, chosen_project, varied
from ppgui.cli.output import note, pairs, print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument(
        "--vary", action="append", required=True, metavar="P[=LOW:HIGH]", help="the parameter, and its range"
    )
    parser.add_argument("--cycles", action="store_true", help="follow the cycles too")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write a PNG, SVG, PDF or CSV file too")
    parser.add_argument(
        "--figure", default="branches", help="branches, close-up, eigenvalues or period; for CSV, points"
    )
    parser.add_argument("--variable", metavar="X", help="the variable on the picture's upright axis")


def run(options: argparse.Namespace) -> None:
    from ppgui.analysis.continuation.diagram import bifurcations, verdict
    from ppgui.figures.saving import check_target, save_result

    project = chosen_project(options)
    model = chosen_model(project, options)
    if options.output:
        check_target(options.output, options.figure)
    diagram = bifurcations(model, varied(project, model, options.vary), cycles=options.cycles)
    note(*diagram.notes)
    if options.output:
        save_result(diagram, options.output, project, options.figure, options.variable)
    if options.json:
        branches = [_branch_json(branch, diagram.variables) for branch in diagram.branches]
        print_json(
            {"points": [_point_json(point) for point in diagram.points], "branches": branches, "notes": diagram.notes}
        )
    else:
        print(verdict(diagram))
        _print_points(diagram)


def _print_points(diagram: Diagram) -> None:
    rows = [
        [
            each.label,
            each.type,
            *(numerals.number(value, 9) for value in each.parameters.values()),
            *map(numerals.number, each.state.values()),
            numerals.number(each.period) if each.period else "",
            each.detail,
        ]
        for each in diagram.points
    ]
    print_table([["", "type", *diagram.ranges, *diagram.variables, "period", "detail"], *rows])
    for each in diagram.points:
        if isinstance(each, HopfPoint):
            values = {
                "frequency": each.frequency,
                "transversality": each.transversality,
                "l1": each.l1,
                "Perko's σ": each.perko,
            }
            print(
                f"{each.label}: "
                + ", ".join(f"{name} {numerals.number(value)}" for name, value in values.items() if value is not None)
            )


def _point_json(point: SpecialPoint) -> dict[str, object]:
    result = {key: value for key, value in vars(point).items() if key != "orbit" and value is not None}
    return result | ({"eigenvalues": pairs(point.eigenvalues)} if isinstance(point, HopfPoint) else {})


def _branch_json(branch: Branch, variables: tuple[str, ...]) -> dict[str, object]:
    low, high = (dict(zip(variables, each.T.tolist(), strict=True)) for each in (branch.min, branch.max))
    return {
        "kind": branch.kind,
        "name": branch.name,
        "parameters": {name: values.tolist() for name, values in branch.parameters.items()},
        **({"state": low} if branch.periods is None else {"min": low, "max": high, "period": branch.periods.tolist()}),
        "stable": (branch.stability < 0).tolist(),
        "ends": branch.ends,
    }
