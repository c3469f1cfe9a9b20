import csv
import math
import os
import subprocess
import sys

import pytest


def test_list_names_every_scenario(cli):
    models = {model["name"]: model for model in cli("list", "--json").json["models"]}
    theses = ("fear", "food-chain", "allee-refuge", "hyacinth", "stage-structure")
    assert [len(models[name]["scenarios"]) for name in theses] == [7, 2, 4, 7, 4]
    assert "Case 7: at the Hopf point" in cli("list").out


def test_the_table_says_what_is_proved(cli):
    assert "all 3, proved" in cli("equilibria", "fear").out
    outcome = cli("equilibria", "pendulum")
    assert "found numerically" in outcome.out
    assert "repeat without end" in outcome.err


def test_a_line_of_equilibria_is_described_and_not_sampled(cli, model_file):
    result = cli("equilibria", model_file("S' = -S*I/2\nI' = S*I/2 - I/10"), "--json").json
    assert (result["isolated"], result["equilibria"]) == (False, [])
    assert result["continua"][0]["equations"] == ["I = 0"]


def test_a_range_bounds_the_results(cli):
    result = cli("equilibria", "fear", "--range", "n=0.1:0.5", "--json").json
    assert [each["species"] for each in result["equilibria"]] == ["coexistence"]


def test_simulate_prints_csv_forward_and_backward(cli, model_file):
    path = model_file("x' = -k*x\nk = 1\nx(0) = 1")
    for until in (0.3, -0.3):
        out = cli("simulate", path, "--until", until, "--every", 0.1, "--from", "x=2", "--set", "k=3").out
        header, *rows = csv.reader(out.splitlines())
        assert header == ["t", "x"]
        assert [abs(float(t)) for t, _ in rows] == [0, 0.1, 0.2, 0.3]
        assert float(rows[-1][1]) == pytest.approx(2 * math.exp(-3 * until), rel=1e-9)


def test_a_blow_up_is_a_result(cli, model_file):
    result = cli("simulate", model_file("x' = x^2\nx(0) = 1"), "--until", 5, "--every", 0.25, "--json").json
    assert result["ended"] == "escaped"
    assert result["state"]["x"] == pytest.approx([1, 4 / 3, 2, 4])


def test_set_supplies_a_value_that_the_text_lacks(cli, model_file):
    path = model_file("x' = c - x")
    assert cli("equilibria", path, "--set", "c=8/3", "--json").json["equilibria"][0]["state"] == {"x": 8 / 3}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("equilibria feer", "Did you mean fear"),
        ("equilibria fear --set gamma=1", "no parameter gamma"),
        ("equilibria fear --set beta=abc", "not a number"),
        ("equilibria fear --set beta", "name=value"),
        ("equilibria fear --range n=2:1", "lower number"),
        ("equilibria fear --scenario nine", "no scenario"),
        ("equilibria hyacinth --set K=0", "undefined"),
        ("simulate fear --until 0", "other than 0"),
        ("simulate fear --until 1 --every 0", "other than 0"),
        ("simulate fear --until 1e9 --every 1e-9", "too many"),
        ("simulate fear --from n=-1", "outside the domain"),
        ("simulate hyacinth --method rk4", "needs a step"),
        ("simulate hyacinth --step 0.1", "rk4 or euler"),
        ("plot fear -o picture.bmp", ".png, .svg, .pdf, .eps"),
        ("plot fear -o no/such/folder.png", "Cannot write"),
        ("plot lorenz -o a.png --axes x,x", "different variables"),
        ("bifurcations fear --vary gamma=0:1", "no parameter gamma"),
        ("bifurcations fear --vary c1=1:0", "lower finite number"),
        ("bifurcations fear --vary c1 -o a.png --figure pie", "no figure"),
        ("sweep fear --vary c1=a,b", "not a number"),
        ("no-such-thing", "no file or library model"),
    ],
)
def test_bad_input_exits_2_with_advice(cli, arguments, words):
    outcome = cli(*arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_time_dependent_model_has_no_equilibria(cli, model_file):
    outcome = cli("equilibria", model_file("x' = sin(t) - x"))
    assert outcome.code == 2
    assert "depend on time" in outcome.err


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_plot_writes_the_format_that_the_suffix_names(cli, tmp_path, suffix, start):
    assert cli("plot", "food-chain", "--figure", "both", "-o", tmp_path / f"a.{suffix}").code == 0
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_diagrams_as_tables_and_files(cli, tmp_path):
    out = cli("bifurcations", "holling-2", "--vary", "K", "--cycles", "-o", tmp_path / "a.png").out
    assert "2 bifurcations found for K from 0.2 to 8" in out and "supercritical" in out
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert "No bifurcation was found" in cli("bifurcations", "fear", "--vary", "beta").out
    assert "24.376" in cli("cycles", "holling-2").out
    header, *rows = csv.reader(cli("sweep", "logistic", "--vary", "K=50:150", "--until", 20).out.splitlines())
    assert header == ["variable", "K", "maximum"]
    assert [float(row[2]) for row in rows] == pytest.approx([float(row[1]) for row in rows])


def test_commands_import_no_qt(tmp_path):
    program = (
        "import sys; from ppgui.cli.main import main; main(['plot', 'fear', '-o', sys.argv[1]]);"
        "print([name for name in sys.modules if name.startswith(('PySide', 'pyqtgraph'))])"
    )
    done = subprocess.run([sys.executable, "-c", program, tmp_path / "a.svg"], capture_output=True, text=True)
    assert done.stdout.strip() == "[]"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_window_says_so_in_one_line():
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    done = subprocess.run([sys.executable, "-m", "ppgui"], capture_output=True, text=True, env=environment)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert "no display" in line
