"""The economics of a harvest as a write-up."""

from collections.abc import Iterator, Sequence

from ppgui import numerals
from ppgui.algebra.derivation.results import Pontryagin, Problem
from ppgui.algebra.derivation.writing import bracketed, joined
from ppgui.analysis.harvest.results import Harvest, HarvestPath, HarvestTable, Loss, SteadyState
from ppgui.model.formulas import tree_of
from ppgui.model.names import display
from ppgui.model.project import DISCOUNT
from ppgui.report.document import Block, Display, Heading, Math, Table, Text, say, series

TITLES = {
    "B": "bionomic equilibrium",
    "O": "optimal steady state",
    "MSY": "maximum sustainable yield",
    "MEY": "maximum economic yield",
}


def title_of(state: SteadyState) -> str:
    return TITLES[state.label.rstrip("*0123456789")]


def _weighted(constant: str, weights: Sequence[str], texts: Sequence[str]) -> list[tuple[int, str]]:
    """The terms of constant + Σ weight·text."""

    def term(weight: str, text: str) -> tuple[int, str]:
        is_product = tree_of(text).kind != "sum"
        sign, text = (-1, text[1:]) if is_product and text.startswith("-") else (1, text)
        return sign, "*".join(
            filter(
                None,
                (
                    weight,
                    "" if weight and text == "1" else text if is_product and not text[0].isdigit() else bracketed(text),
                ),
            )
        )

    return [term(weight, text) for weight, text in zip(("", *weights), (constant, *texts), strict=True) if text != "0"]


def pontryagin_blocks(problem: Problem, found: Pontryagin) -> Iterator[Block]:
    *variables, effort = problem.variables
    stem, rate, letter = (
        problem.fresh("lambda", "psi", "mu", "nu"),
        problem.fresh("delta", "rho", "iota", "kappa"),
        problem.fresh("H", "G", "L"),
    )
    switch, profit_name = problem.fresh("sigma", "Phi", "S"), problem.fresh("Pi", "U", "R")
    prices = [f"{stem}{number}" for number in range(1, len(variables) + 1)] if len(variables) > 1 else [stem]
    (*rates, profit), (*slopes, gains) = found.values, found.slopes
    low, high = f"{effort}_min", f"{effort}_max"
    yield Heading("Pontryagin's principle", 2)
    yield say(
        "The effort is to be chosen, with {bounds}, so that the integral over time of {integrand} is "
        "greatest. Here {rate} is the discount rate, and the profit is",
        bounds=Math(f"{low} <= {effort} <= {high}"),
        integrand=Math(f"e^(-{rate}*t)*{profit_name}"),
        rate=Math(rate),
    )
    yield Display(Math(f"{profit_name} = {profit}"))
    yield say(
        "With a shadow price for each variable, {prices}, the current-value Hamiltonian is",
        prices=series(map(Math, prices)),
    )
    yield Display(Math(f"{letter} = {joined(_weighted(profit, prices, rates))}"))
    yield say("Each shadow price grows at the discount rate, less the derivative of the Hamiltonian by its variable:")
    for column, price in enumerate(prices):
        terms = _weighted(gains[column], prices, [row[column] for row in slopes])
        yield Display(Math(f"{price}' = {joined([(1, f'{rate}*{price}'), *((-sign, text) for sign, text in terms)])}"))
    yield say(
        "At a finite horizon with a free end state, the shadow prices are zero. The derivative of the "
        "Hamiltonian by the effort is the switching function"
    )
    yield Display(Math(f"{switch} = {joined(_weighted(gains[-1], prices, [row[-1] for row in slopes]))}"))
    cases = {
        "most": Math(f"{effort} = {high}"),
        "least": Math(f"{effort} = {low}"),
        "positive": Math(f"{switch} > 0"),
        "negative": Math(f"{switch} < 0"),
        "zero": Math(f"{switch} = 0"),
    }
    if found.is_linear:
        yield say(
            "The Hamiltonian is linear in the effort. So the control is bang-bang, with {most} while "
            "{positive} and {least} while {negative}; or it is singular, with {zero} throughout an interval.",
            **cases,
        )
    else:
        yield say(
            "The Hamiltonian is not linear in the effort. Where it is concave, the best effort solves "
            "{zero}; but {most} if {positive} up to that bound, and {least} if {negative} down to that one.",
            **cases,
        )
    if found.golden_rule:
        yield say(
            "On a singular arc the shadow price is {price}. Its equation then fixes the stock, by the golden rule",
            price=Math(f"{stem} = {found.golden_rule[0]}"),
        )
        yield Display(Math(f"{rate} = {found.golden_rule[1]}"))
    yield say(
        "At an optimal steady state the populations and the shadow prices are at rest, and {zero}. These "
        "conditions are necessary for an optimum; they do not prove one.",
        zero=cases["zero"],
    )


def _cells(state: SteadyState, with_prices: bool) -> list[Text]:
    numbers = [
        state.effort,
        *state.state.values(),
        *((state.shadow_prices or {}).values() if with_prices else (state.catch,)),
        state.profit,
        *[state.marginal_profit] * with_prices,
    ]
    return [*((numerals.number(each),) for each in numbers), (state.kind,)]


def _header(effort: str, variables: Sequence[str], with_prices: bool) -> list[Text]:
    middle: list[Text] = [("price of ", Math(name)) for name in variables] if with_prices else [("yield",)]
    return [
        *((Math(name),) for name in (effort, *variables)),
        *middle,
        ("profit",),
        *[("marginal profit",)] * with_prices,
        ("at constant effort",),
    ]


def _states(states: Sequence[SteadyState], effort: str) -> Iterator[Block]:
    with_prices = states[0].shadow_prices is not None
    yield Table(
        (("",), *_header(effort, list(states[0].state), with_prices)),
        tuple(((each.name,), *_cells(each, with_prices)) for each in states),
    )
    yield from (say("{label}: {remark}", label=each.name, remark=each.remark) for each in states if each.remark)


def loss_sentence(loss: Loss, effort: str) -> str:
    name, where = display(loss.variable), f"{display(effort)} = {numerals.number(loss.effort)}"
    return (
        f"No equilibrium holds {name} just above {where}."
        if loss.side == "above"
        else f"No equilibrium holds {name} just below {where}."
    )


def absences(found: Harvest) -> Iterator[str]:
    """A sentence for each kind of result of which there is none."""
    if not found.bionomic:
        yield (
            "There is no bionomic equilibrium with a positive effort."
            if found.complete
            else "No bionomic equilibrium with a positive effort was found."
        )
    if found.discount is None:
        yield "Give a discount rate for the optimal steady states."
    elif not found.optimal:
        yield (
            "There is no optimal steady state with a positive effort."
            if found.complete
            else "No optimal steady state with a positive effort was found."
        )
    if found.diagram and not any(each.label == "MSY" for each in found.maxima):
        yield "No equilibrium in this range of efforts has a positive yield."
    if found.diagram and not any(each.label == "MEY" for each in found.maxima):
        yield "No equilibrium in this range of efforts makes a profit."


def harvest_blocks(found: Harvest) -> Iterator[Block]:
    if found.maxima or found.losses:
        yield Heading("Constant effort", 2)
    if found.maxima:
        yield say(
            "The maximum sustainable yield (MSY) and the maximum economic yield (MEY) were located "
            "numerically along the branches of equilibria."
        )
        yield from _states(found.maxima, found.effort)
    if found.losses:
        yield say("{text}", text=" ".join(loss_sentence(each, found.effort) for each in found.losses))
    if found.bionomic:
        yield Heading("Bionomic equilibria", 2)
        yield say(
            "At these equilibria the profit is zero. Exact algebra proves that there are no other isolated ones."
            if found.complete
            else "At these equilibria, found numerically, the profit is zero."
        )
        yield from _states(found.bionomic, found.effort)
    if found.optimal:
        yield Heading("Optimal steady states", 2)
        yield say(
            "At a discount rate of {rate}, these satisfy Pontryagin's necessary conditions.",
            rate=numerals.number(found.discount or 0),
        )
        yield from _states(found.optimal, found.effort)
    yield from (say("{text}", text=each) for each in (*absences(found), *found.notes))


def path_sentences(path: HarvestPath) -> list[str]:
    best, constant, effort = (
        numerals.number(path.best.value),
        numerals.number(path.constant.value),
        numerals.number(path.constant.effort[0]),
    )
    return [
        f"The discounted profit is {best}. The best constant effort, {display(path.effort)} = "
        f"{effort}, earns {constant}.",
        "The optimiser converged. The optimum is local and numerical: another policy may earn more."
        if path.converged
        else "The optimiser did not converge. This is the best policy that it found, and may not be an optimum.",
        "What is left at the horizon counts for nothing, so the stock may be run down towards the end.",
    ]


def table_block(table: HarvestTable) -> Table:
    varied: list[Text] = [("discount rate",) if name == DISCOUNT else (Math(name),) for name in table.names]
    header: list[Text] = (
        [("species",), ("lost",), (Math(table.effort),)]
        if table.result == "losses"
        else _header(table.effort, table.variables, table.result == "optimal")
    )
    rows = []
    for values, item in table.rows:
        cells: list[Text] = [("none",), *[("",)] * (len(header) - 1)]
        if isinstance(item, Loss):
            cells = [(Math(item.variable),), (item.side,), (numerals.number(item.effort),)]
        elif item:
            cells = _cells(item, table.result == "optimal")
        rows.append((*((numerals.number(value),) for value in values), *cells))
    return Table((*varied, *header), tuple(rows))
