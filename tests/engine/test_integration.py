import threading

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import ppgui
from ppgui.cancel import Cancel, Cancelled
from ppgui.engine.integrate import Solver, engine_notice, sample, trace


@pytest.fixture(params=["compiled", "scipy"])
def engine(request, monkeypatch):
    monkeypatch.setenv("PPGUI_ENGINE", request.param)
    return request.param


def run(text, start, until, samples=11, **settings):
    return ppgui.trajectories(ppgui.parse(text), [start], until, samples, **settings)


def test_the_fallback_says_that_it_stands_in(engine):
    assert (engine_notice() is None) == (engine == "compiled")


@pytest.mark.parametrize("until", [8, -3])
def test_dense_output_matches_the_logistic_curve(engine, until):
    starts = np.linspace(0.01, 0.99, 19)[:, None]
    runs = ppgui.trajectories(ppgui.parse("x' = x*(1 - x)"), starts, until, 101, rtol=1e-11)
    assert runs.states[..., 0] == pytest.approx(1 / (1 + (1 / starts - 1) * np.exp(-runs.t)), rel=1e-8)


def test_samples_stay_accurate_once_a_run_has_settled():
    runs = run("x' = 1 - x; y' = 0.3*(x - y)", [0, 0], 200, 2001, rtol=1e-8)
    assert runs.states[0, :, 0] == pytest.approx(1 - np.exp(-runs.t), abs=3e-8)


@pytest.mark.parametrize("method", ["auto", "stiff"])
def test_a_forced_system(engine, method):
    runs = run("x' = cos(t) - x", [0.5], 20, method=method)
    assert runs.states[0, :, 0] == pytest.approx((np.cos(runs.t) + np.sin(runs.t)) / 2, abs=1e-6)


def test_a_short_pulse_is_not_stepped_over(engine):
    runs = run("x' = 1000*step(t - 500)*step(500.001 - t)", [0], 1000)
    assert runs.states[0, -1, 0] == pytest.approx(1, rel=1e-6)


def test_stiff_chemistry_matches_radau(engine):
    def robertson(t, u):
        return [-0.04 * u[0] + 1e4 * u[1] * u[2], 0.04 * u[0] - 1e4 * u[1] * u[2] - 3e7 * u[1] ** 2, 3e7 * u[1] ** 2]

    runs = run("a' = -0.04a + 1e4 b c; b' = 0.04a - 1e4 b c - 3e7 b^2; c' = 3e7 b^2", [1, 0, 0], 1e5)
    expected = solve_ivp(robertson, (0, 1e5), [1, 0, 0], "Radau", runs.t, rtol=1e-10, atol=1e-14).y.T
    assert runs.states[0] == pytest.approx(expected, rel=1e-5, abs=1e-12)


def test_a_population_falls_to_1e_minus_40_and_recovers():
    runs = run("x' = x*(1 - y); y' = y*(x - 1)", [100, 1], 250, 2001)
    x, y = runs.states[0].T
    assert 0 < x.min() < 1e-40 and x[-1000:].max() > 1
    assert x - np.log(x) + y - np.log(y) == pytest.approx(101 - np.log(100), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "ended"),
    [
        ("x' = x^2", "escaped"),
        ("x' = 100x", "escaped"),
        ("x' = -1; x >= 0", "escaped"),
        ("x' = -1/x", "undefined"),
        ("x' = log(2 - t)", "undefined"),
        ("x' = 1/(x - 1)", "undefined"),
    ],
)
def test_a_run_ends_and_says_why(engine, text, ended):
    runs = run(text, [1], 10)
    assert runs.ended == (ended,)
    assert runs.reasons[0] and np.isnan(runs.states[0, -1, 0])


def test_chattering_stalls():
    assert run("x' = 0.5 - sign(x)", [1], 1000).ended == ("stalled",)


def test_extinction_in_finite_time_rests_at_zero():
    runs = run("x' = -sqrt(x)", [1], 5)
    assert runs.states[0, :, 0] == pytest.approx(np.maximum(1 - runs.t / 2, 0) ** 2, abs=1e-8)


def test_a_fixed_step_never_makes_a_population_negative(engine):
    runs = run("x' = -3x; x >= 0", [1], 10, method="euler", step=1)
    assert runs.ended == ("stalled",)
    assert "too large" in runs.reasons[0] and np.nanmin(runs.states) >= 0


def test_euler_shows_its_instability_on_the_test_equation(engine):
    assert run("x' = -x", [1], 7.5, 4, method="euler", step=2.5).states[0, :, 0] == pytest.approx(
        [1, -1.5, 2.25, -3.375]
    )


def test_one_diverging_run_leaves_the_others_alone():
    starts = np.array([[-1.0], [2.0]] * 10)
    runs = ppgui.trajectories(ppgui.parse("x' = x^2"), starts, 3, 4)
    assert runs.ended == ("finished", "escaped") * 10
    assert runs.states[::2, -1, 0] == pytest.approx(-1 / 4)


def test_100_variables_match_the_matrix_exponential():
    from scipy.linalg import expm

    model = ppgui.parse("\n".join(f"x{i}' = x{(i + 1) % 100} - x{i}" for i in range(100)))
    start = np.random.default_rng(0).random(100)
    expected = expm(3 * (np.roll(np.eye(100), 1, axis=1) - np.eye(100))) @ start
    assert ppgui.trajectories(model, [start], 3, 2).states[0, -1] == pytest.approx(expected, rel=1e-7)


def test_a_traced_curve_stays_within_its_resolution():
    (path,) = trace(ppgui.parse("x' = -y; y' = x"), np.array([[1.0, 0]]), 3000, np.full(2, 1e-3), Solver())
    assert path.t[-1] == 3000
    assert np.hypot(*(path.states[1:] + path.states[:-1]).T / 2).min() > 1 - 2e-3


def test_another_thread_can_cancel_a_run(engine):
    cancel = Cancel()
    threading.Timer(0.05, cancel.set).start()
    with pytest.raises(Cancelled):
        sample(ppgui.load("lorenz"), np.ones((1, 3)), np.array([0, 1e12]), Solver(most_steps=10**15), cancel)


@pytest.mark.parametrize("starts", [[[1.0]], [[1, np.nan]], [[-1, 1]], "ab"])
def test_bad_starts_are_refused(starts):
    with pytest.raises(ppgui.InputError, match="start"):
        ppgui.trajectories(ppgui.load("fear"), starts, 1)
