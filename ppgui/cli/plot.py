"""Draw the phase portrait or the time series into a PNG, SVG or PDF file."""

import argparse
from pathlib import Path

from ppgui.cli.options import add_model, add_solver, chosen_model, chosen_project, state, with_solver
from ppgui.cli.output import note, print_json
from ppgui.errors import InputError
from ppgui.model.project import LAYERS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add_solver(parser)
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="FILE", help="its suffix names the format")
    parser.add_argument("--figure", default="phase", help="phase, time or both")
    parser.add_argument("--basins", action="store_true", help="tint the basins of attraction")
    parser.add_argument("--hide", default="", metavar="LAYERS", help=f"any of {','.join(LAYERS)}")
    parser.add_argument("--axes", metavar="X,Y[,Z]", help="the variables to show")
    parser.add_argument(
        "--from", dest="starts", action="append", default=[], metavar="X=1,Y=2", help="a start; repeat it for more"
    )


def run(options: argparse.Namespace) -> None:
    from ppgui.figures.plot import plot_project, with_axes

    project = with_solver(chosen_project(options), options)
    model = chosen_model(project, options)
    if unknown := set(hidden := options.hide.replace(",", " ").split()) - set(LAYERS):
        raise InputError(f"There is no layer {unknown.pop()!r}. The layers are {', '.join(LAYERS)}.")
    scenario = project.current
    project = project.with_current(basins=scenario.basins or options.basins, hidden=(*scenario.hidden, *hidden))
    if options.axes:
        project = with_axes(project, model, options.axes.replace(",", " ").split())
    if options.starts:
        starts: list[dict[str, float]] = []
        for text in options.starts:
            start = {model.variables[model.index(name)]: value for name, value in state([text]).items()}
            # `--from x=1 --from y=2` is one start, as it is for simulate.
            if starts and not start.keys() & starts[-1].keys():
                start = starts.pop() | start
            starts.append(start)
        project = project.with_current(starts=tuple(starts))
    note(*plot_project(project, model, options.output, options.figure))
    if options.json:
        print_json({"file": str(options.output)})
