"""A 200 by 200 map of each thesis model, beside one run of odeint at a sample of its cells."""

import sys
import time
import warnings

import numpy as np
from peers import THESES, python_rates
from scipy.integrate import odeint

import ppgui
from ppgui.model.library import find_project

SAMPLE = 200


def seconds(name):
    project, model = find_project(name), ppgui.load(name)
    box, start = project.map_ranges(model.parameters), time.perf_counter()
    ppgui.regimes(model, box)
    ours, theirs = time.perf_counter() - start, 0.0
    for values in np.random.default_rng(1).uniform(*np.transpose(list(box.values())), (SAMPLE, 2)):
        rates, start = python_rates(model.with_parameters(dict(zip(box, values, strict=True)))), time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            odeint(rates, list(model.start.values()), np.linspace(0, project.current.until, 30), rtol=1e-5, mxstep=500)
        theirs += time.perf_counter() - start
    print(f"{name}: ppgui {ours:.1f} s; odeint {theirs * 200**2 / SAMPLE:.0f} s", flush=True)
    return ours


if __name__ == "__main__":
    sys.exit(max(map(seconds, THESES)) >= 5)
