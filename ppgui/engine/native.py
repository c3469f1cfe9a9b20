"""Advances a batch with machine code, on several threads."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from ppgui.arrays import Integers
from ppgui.cancel import Cancel
from ppgui.engine.batch import Batch, Controls, Record, Status
from ppgui.engine.compiled_rates import compiled_jacobian, compiled_rates
from ppgui.engine.driver import compiled_driver
from ppgui.engine.frame import ADDRESSES, SIZES, workspace_words
from ppgui.engine.ir import LANES
from ppgui.engine.system import System

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_CORES, "ppgui-engine")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a forked process inherits the pool but not its threads


def advance(system: System, batch: Batch, controls: Controls, method: str, cancel: Cancel) -> None:
    """Take each running run of `batch` to `controls.until`, or to the status that stops it."""
    _run(system, batch, controls, method, cancel)
    if len(stiff := batch.with_status(Status.STIFF)):
        batch.records[stiff, Record.STATUS] = Status.RUNNING
        _run(system, batch, controls, "stiff", cancel)


def _run(system: System, batch: Batch, controls: Controls, method: str, cancel: Cancel) -> None:
    driver, rates = compiled_driver(method), compiled_rates(system.rates)
    jacobian = compiled_jacobian(system.rates) if method == "stiff" else rates
    size, is_sampled = batch.states.shape[1], batch.sample_times is not None
    sample_times = np.append(() if batch.sample_times is None else batch.sample_times, np.inf)
    control_values = np.array(controls, dtype=float)

    def run_share(runs: Integers) -> None:
        spare = np.zeros(workspace_words(size) + LANES)
        workspace = spare[-spare.ctypes.data % (8 * LANES) // 8 :]  # aligned to a whole set of lanes
        arrays = vars(batch) | {
            "coefficients": system.coefficients,
            "workspace": workspace,
            "runs": runs,
            "sample_times": sample_times,
        }
        code = {"rates": rates.address, "jacobian": jacobian.address, "cancel": cancel.address}
        addresses = np.array([code.get(name) or arrays[name].ctypes.data for name in ADDRESSES], dtype=np.uint64)
        counts = {"variables": size, "runs": len(runs), "capacity": batch.capacity, "is_sampled": is_sampled}
        sizes = np.array([counts[name] for name in SIZES], dtype=np.int64)
        driver(addresses.ctypes.data, sizes.ctypes.data, control_values.ctypes.data)

    running = batch.with_status(Status.RUNNING)
    threads = max(1, min(_CORES, len(running) // LANES))
    others = [_pool().submit(run_share, running[share::threads].copy()) for share in range(1, threads)]
    run_share(running[::threads].copy())
    for other in others:
        other.result()
    cancel.check()
