import json
import sys
from dataclasses import replace
from functools import cache

import pytest
import stim
from matplotlib import rc_context
from matplotlib.figure import Figure

from qcompile import Code, Device, Experiment, InputError, compile_encoder, draw, noisy_circuit, place_circuit, simulate
from qcompile.drawing.charts.analysis import analysis_chart
from qcompile.experiments.analysis import Estimate
from tests.drawing.test_pictures import words

NAME = r"<b>$\frac$ & co"
CHIP = Device(name="toy", num_qubits=5, two_qubit_error=0.02, readout_errors=(0.03,) * 5)


@cache
def encoder():
    return compile_encoder(Code(["ZZI", "IZZ"], name=NAME), CHIP, method="standard-form")


@cache
def placed():
    return place_circuit(stim.Circuit.generated("repetition_code:memory", distance=3, rounds=4), CHIP, name=NAME)


def panels(found, predicted=None):
    """For each panel, the heights of each series of points with error bars."""
    figure = Figure(layout="constrained")
    with rc_context({"axes.titlelocation": "left"}):
        analysis_chart(found, predicted)(figure)
    return {
        axes.get_title("left")[4:]: [
            list(bars.lines[0].get_ydata()) for bars in axes.containers if hasattr(bars, "lines")
        ]
        for axes in figure.axes
    }


def values(estimates):
    return [estimate.value for estimate in estimates]


def test_an_experiment_shows_measured_beside_predicted():
    runs = [simulate(Experiment(encoder(), "0", "z"), 4000, seed=seed) for seed in (1, 2)]
    shown = panels(*runs)
    assert shown["Stabilizers"] == [values(each.expectation for each in run.stabilizers) for run in runs]
    errors = [(run.raw_logical_error, run.logical_error, run.accepted_logical_error) for run in runs]
    assert shown["Logical error"] == list(map(values, errors))


def test_an_error_that_no_shot_showed_is_drawn_as_a_bound():
    run = replace(simulate(encoder(), 100), accepted_logical_error=Estimate(0, 0.005))
    assert panels(run)["Logical error"][-1] == [0.01]


def test_rounds_show_the_detectors_by_round():
    run = simulate(placed(), 500)
    (rates,) = panels(run)["Detectors by round"]
    assert rates[0] == pytest.approx(sum(values(detector.rate for detector in run.detectors[:2])) / 2)


def test_tomography_shows_its_fidelities_and_its_bloch_vector():
    run = simulate(encoder(), 500, prepare="T")
    shown = panels(run)
    assert shown["Fidelity"] == [values([run.fidelity, run.corrected_fidelity, run.accepted_fidelity])]
    assert shown["Bloch vector, accepted"] == [values(run.accepted_bloch_vector)]


def test_the_commands_write_a_figure_by_its_ending_and_names_stay_text(cli, tmp_path):
    placed().save("placed.json")
    noisy_circuit(placed()).compile_sampler(seed=1).sample_write(300, filepath="shots.01")
    with rc_context({"text.usetex": True}):
        assert "Logical error" in cli("analyze", "placed.json", "shots.01", "--from", "stim", "-o", "a.svg").out
    assert {f"{NAME} on toy", "measured", "predicted"} <= set(words((tmp_path / "a.svg").read_bytes()))
    cli("simulate", "placed.json", "--shots", 50, "-o", "b.json")
    assert json.loads((tmp_path / "b.json").read_text())["shots"] == 50
    assert "would be lost" in cli("simulate", "placed.json", "-o", "placed.json", status=2).err
    assert ".svg, .png or .pdf" in cli("simulate", "placed.json", "-o", "c.jpg", status=2).err


def test_draw_takes_an_analysis(tmp_path):
    run = simulate(encoder(), 50)
    assert "simulated" in words(draw(run, tmp_path / "a.pdf").encode())
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(InputError, match="same experiment"):
        draw(run, predicted=simulate(placed(), 50))


def test_a_notebook_shows_an_analysis_as_tables():
    run, batch = replace(simulate(encoder(), 500), decoder=NAME), simulate(encoder(), 500, prepare="T")
    assert f"<td>logical error</td><td>{run.logical_error}</td>" in run._repr_html_()
    assert f"<td>S1</td><td>IZZ</td><td>1</td><td>{run.stabilizers[1].expectation}</td>" in run._repr_html_()
    assert "<b>" not in run._repr_html_()
    assert f"<td>fidelity</td><td>{batch.fidelity}</td>" in batch._repr_html_()
    assert "<td>y</td><td>500</td>" in batch._repr_html_()


def test_without_matplotlib_a_figure_is_refused_with_the_extra_to_install(cli, monkeypatch):
    cli("compile", "ZZ", "-d", "ibm-fez", "--method", "conjugation", "--measure", "z", "-o", "result.json")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    for command in (("simulate", "-o", "figure.svg"), ("draw", "-o", "picture.pdf")):
        assert "qcompile-qec[plot]" in cli(*command, "result.json", status=2).err
    cli("draw", "result.json", "-o", "picture.svg")
