import tomllib
from pathlib import Path

import numpy as np
import pytest


def known(name):
    cases = tomllib.loads(Path(__file__).with_name(f"known_{name}.toml").read_text("utf-8"))
    return pytest.mark.parametrize("case", cases.values(), ids=cases.keys())


@pytest.fixture
def answer(cli, model_file):
    def run(command, case):
        model = case.get("library") or model_file(case["text"])
        return cli(command, model, *case["options"].split(), "--json").json

    return run


def close(got, want, case):
    return np.allclose(got, want, rtol=case["rtol"], atol=case["atol"])


@known("equilibria")
def test_equilibria(answer, case):
    result = answer("equilibria", case)
    assert (result["complete"], result["isolated"]) == (case["complete"], True)
    assert len(result["equilibria"]) == len(case["points"])
    for want in case["points"]:
        (got,) = [each for each in result["equilibria"] if close(list(each["state"].values()), want["state"], case)]
        assert got["kind"] == want["kind"]
        if "eigenvalues" in want:
            assert close(sorted(got["eigenvalues"]), sorted(want["eigenvalues"]), case)


@known("trajectories")
def test_trajectories(answer, case):
    result = answer("simulate", case)
    assert result["ended"] == "finished"
    for name, values in case["state"].items():
        assert close(result["state"][name], values, case)


def agrees(got, want, case):
    if isinstance(want, dict):
        return all(key in got and agrees(got[key], value, case) for key, value in want.items())
    return got == want if isinstance(want, bool | str) else close(got, want, case)


def assert_same_items(got, wanted, case):
    """In any order. With `others`, more are allowed; with `types`, only those are compared."""
    left = [each for each in got if "types" not in case or each["type"] in case["types"]]
    for want in wanted:
        matches = [each for each in left if agrees(each, want, case)]
        assert matches, want
        left.remove(matches[0])
    assert case.get("others") or not left


@known("cycles")
def test_cycles(answer, case):
    assert_same_items(answer("cycles", case)["cycles"], case["cycles"], case)


@known("bifurcations")
def test_bifurcations(answer, case):
    assert_same_items(answer("bifurcations", case)["points"], case["points"], case)


@known("harvests")
def test_harvests(answer, case):
    result = answer("harvest", case | {"options": case["options"] + " --efforts 0.0095:0.0096"})
    for kind in case.keys() & {"bionomic", "optimal"}:
        assert_same_items(result[kind], case[kind], case)
