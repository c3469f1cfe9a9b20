"""Timing, and the rows of the table."""

import time

import numpy as np


def timed(work, repeats=1):
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return float(np.median(seconds)), result


def shown(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1e3 * seconds:.3g} ms"


def row(work, ours, peer, target, is_met):
    print(
        f"| {work} | {ours} | {peer} | {target} | {'' if is_met is None else 'yes' if is_met else '**no**'} |",
        flush=True,
    )


def beside(work, ours, peer_name, theirs, factor, is_fair=True, remark=""):
    row(
        work,
        shown(ours),
        f"{peer_name} {shown(theirs)}{remark}: {theirs / ours:.3g}×",
        f"{factor}×",
        is_fair and theirs >= factor * ours,
    )


def within(work, seconds, limit):
    row(work, shown(seconds), "", shown(limit), seconds <= limit)
