import numpy as np
import pytest

import ppgui
from ppgui.engine.field import Field

EDGES = [0, 1e-300, 5e-324, 709.7, 709.9, 744.4, 746, 1e10, 1e308, np.inf, np.nan]


@pytest.mark.parametrize(("formula", "truth"), [("exp(x)", np.exp), ("exp(x) - 1", np.expm1), ("tanh(x)", np.tanh)])
def test_the_compiled_functions_agree_with_numpy_to_the_last_places(formula, truth):
    sizes = np.concatenate([10 ** np.random.default_rng(0).uniform(-20, 2.9, 20_000), np.linspace(0, 45, 9001), EDGES])
    points = np.concatenate([sizes, -sizes])
    values = Field.of(ppgui.parse(f"x' = {formula}"))(points[:, None])[0][:, 0]
    with np.errstate(over="ignore"):
        np.testing.assert_allclose(values, truth(points), rtol=4 * np.finfo(float).eps, atol=1e-323)
