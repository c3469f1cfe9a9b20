"""200 trajectories with ppgui and with SciPy's odeint, timed in one run and judged against DOP853 at 1e-13."""

import sys
import time

import numpy as np
from scipy.integrate import odeint, solve_ivp

import ppgui

UNTIL, SAMPLES, RTOL, ATOL = 200, 500, 1e-8, 1e-10


def holling_2(state, t):
    x, y = state
    eaten = x * y / (1 + x)
    return x * (1 - x / 4) - eaten, 0.6 * eaten - 0.3 * y


def fear(state, t):
    n, p = state
    attack = (1 + 0.5 * p) * n
    eaten = attack * p / (1 + 0.5 * attack)
    return n * (1 - n) / (1 + 0.95 * p) - eaten - 0.35 * n, 0.5 * eaten - 0.2 * p


def timed(work, repeats):
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return float(np.median(seconds)), np.asarray(result)


def compare(name, rates, size):
    model, times = ppgui.load(name), np.linspace(0, UNTIL, SAMPLES)
    starts = size * np.random.default_rng(0).uniform(0.05, 1, (200, 2))

    def ours():
        return ppgui.trajectories(model, starts, UNTIL, SAMPLES, RTOL, ATOL).states

    def exact(start):
        return solve_ivp(lambda t, u: rates(u, t), (0, UNTIL), start, "DOP853", times, rtol=1e-13, atol=1e-16).y.T

    first, _ = timed(ours, 1)
    seconds, states = timed(ours, 21)
    peer_seconds, peer_states = timed(lambda: [odeint(rates, each, times, rtol=RTOL, atol=ATOL) for each in starts], 3)
    truth = np.array([exact(start) for start in starts])
    error, peer_error = abs(states - truth).max(), abs(peer_states - truth).max()
    print(
        f"{name}: ppgui {1e3 * seconds:.1f} ms (first call {1e3 * first:.0f} ms), error {error:.1e}; "
        f"odeint {1e3 * peer_seconds:.0f} ms, error {peer_error:.1e}; {peer_seconds / seconds:.0f} times faster"
    )
    return peer_seconds >= 50 * seconds and error <= peer_error


if __name__ == "__main__":
    verdicts = [compare("holling-2", holling_2, 3), compare("fear", fear, 1)]
    sys.exit(0 if all(verdicts) else 1)
