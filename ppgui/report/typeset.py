"""A model's equations, typeset as SVG for the screen."""

import threading
from functools import cache
from typing import Any

from ppgui.model.model import Model
from ppgui.report.typst_math import left_side, string, terms

_MOST_EQUATIONS = 24
_LOCK = threading.Lock()
# Lines break between terms. A term that is wider than the page widens it, and the picture is then scaled down.
_PAGE = """
#set page(width: auto, height: auto, margin: (x: 1pt, y: 3pt), fill: none)
#set text(size: 15pt, fill: rgb({colour}), top-edge: "bounds", bottom-edge: "bounds")
#let equations = ({equations})
#context {{
  let widest = calc.max(..equations.flatten().map(term => measure(term).width + 24pt))
  block(width: calc.max({width}pt, widest), for terms in equations {{
    par(hanging-indent: 22pt, leading: 7pt, spacing: 11pt, terms.map(box).join([ ]))
  }})
}}
"""


@cache
def _compiler() -> Any:
    import typst

    return typst.Compiler(ignore_system_fonts=True)


def svg_of(source: str) -> bytes:
    with _LOCK:
        picture: bytes = _compiler().compile(source.encode(), format="svg")
    return picture


def equations_svg(model: Model, width: float, colour: str) -> bytes:
    equations = []
    for statement in model.equations[:_MOST_EQUATIONS]:
        first, *rest = terms(statement.right)
        # An empty string before the sign gives it the spacing of a binary operator.
        pieces = [f'{left_side(statement, model.time_name)} = ""', first, *(f'#h(-3pt) "" {term}' for term in rest)]
        equations.append("(" + "".join(f"$display({piece})$, " for piece in pieces) + "), ")
    if len(model.equations) > _MOST_EQUATIONS:
        equations.append("($dots.v$,),")
    return svg_of(_PAGE.format(colour=string(colour), equations="".join(equations), width=float(width)))
