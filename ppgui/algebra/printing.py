"""Polynomials and their quotients in the model language."""

from collections.abc import Sequence

from ppgui.algebra.rational import Polynomial, Quotient, fraction
from ppgui.model.scalars import spelled


def polynomial_text(polynomial: Polynomial, names: Sequence[str]) -> str:
    terms = list(polynomial.terms())
    first_positive = next((index for index, (_, coefficient) in enumerate(terms) if coefficient > 0), 0)
    text = ""
    for powers, coefficient in (
        terms[first_positive : first_positive + 1] + terms[:first_positive] + terms[first_positive + 1 :]
    ):
        factors = [name + f"^{power}" * (power > 1) for name, power in zip(names, powers, strict=True) if power]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, spelled(abs(fraction(coefficient))))
        text += (" - " if coefficient < 0 else " + ") + "*".join(factors)
    return "-" + text[3:] if text.startswith(" -") else text[3:] or "0"


def quotient_text(quotient: Quotient, names: Sequence[str]) -> str:
    top, bottom = polynomial_text(quotient.top, names), polynomial_text(quotient.bottom, names)
    if quotient.bottom.is_one():
        return top
    return f"{f'({top})' if len(quotient.top) > 1 else top}/{bottom if bottom.isidentifier() else f'({bottom})'}"
