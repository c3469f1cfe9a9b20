import tomllib
from pathlib import Path

import numpy as np
import pytest


def known(name):
    cases = tomllib.loads(Path(__file__).with_name(f"known_{name}.toml").read_text())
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
