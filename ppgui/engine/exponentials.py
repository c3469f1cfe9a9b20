"""exp, expm1 and tanh for all lanes at once, to a few units in the last place. The C library takes one at a time."""

import math

from ppgui.engine.ir import Value, maximum, minimum, where

# ln 2 in two parts. The first has trailing zeros, so that its product with a whole number is exact.
_LN2_HIGH = math.ldexp(math.floor(math.ldexp(math.log(2), 32)), -32)
_LN2_LOW = 1.9082149292705877e-10
_DEGREE = 13  # (ln 2 / 2)^13 / 14! is below the rounding of a float
_BEYOND = 750.0  # where exp has overflowed or underflowed


def _reduced(x: Value) -> tuple[Value, Value]:
    """A whole k and a small p with exp(x) = 2^k (1 + p). NaN goes on in p."""
    x = where(x > _BEYOND, _BEYOND, where(x < -_BEYOND, -_BEYOND, x))
    k = x.times_plus(1 / math.log(2), 0.5).intrinsic("floor")
    r = k.times_plus(-_LN2_LOW, k.times_plus(-_LN2_HIGH, x))
    # Estrin's scheme: pairs of terms do not wait for one another, as Horner's would.
    terms, power = [x.code.constant(1 / math.factorial(order)) for order in range(2, _DEGREE + 1)], r
    while len(terms) > 1:
        pairs = [high.times_plus(power, low) for low, high in zip(terms[::2], terms[1::2], strict=False)]
        terms, power = pairs + terms[2 * len(pairs) :], power * power
    return k, terms[0].times_plus(r * r, r)


def _scaled(value: Value, k: Value) -> Value:
    """In two steps, since 2^k alone may not be a float."""
    half = (k * 0.5).intrinsic("floor")
    return value * half.power_of_two() * (k - half).power_of_two()


def exp(x: Value) -> Value:
    k, p = _reduced(x)
    return _scaled(1 + p, k)


def _less_one(k: Value, p: Value) -> Value:
    scale = minimum(maximum(k, -60.0), 60.0).power_of_two()
    return p.times_plus(scale, scale - 1)


def expm1(x: Value) -> Value:
    k, p = _reduced(x)
    return where(k > 60, _scaled(1 + p, k), _less_one(k, p))


def tanh(x: Value) -> Value:
    grown = _less_one(*_reduced(2 * abs(x)))
    size = grown / (grown + 2)
    return where(x < 0, -size, size)
