"""The fidelity of a logical state, against exact calculations."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
import stim

from qcompile import Batch, Code, Device, Experiment, InputError, analyze, compile_encoder, simulate
from qcompile.experiments.noisy import noisy_stim_text
from tests.cycles import memory_of, textbook_cycle
from tests.judge import random_code, random_tableau

PERFECT = Device(name="perfect", two_qubit_error=0.0)


def encoder_of(code, device=PERFECT, **options):
    return compile_encoder(code, device, method="standard-form", **options)


def agrees(estimate, value):
    return abs(estimate.value - value) <= 4.5 * estimate.error


@pytest.mark.parametrize("seed", range(8))
def test_without_noise_any_state_of_any_code_has_fidelity_one(seed):
    rng, code = random.Random(seed), random_code(seed, k=1 + seed % 2, max_qubits=6)
    theta, phi = rng.uniform(0, math.pi), rng.uniform(-math.pi, math.pi)
    prepare = [f"bloch:{theta}:{phi}", rng.choice(["T", "1", "-i"])][: code.k]
    found = simulate(encoder_of(code), 4000, prepare=prepare)
    assert found.fidelity.value == pytest.approx(1)
    assert found.accepted_fidelity.value == pytest.approx(found.fidelity.value)
    vector = math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta)
    measured = {component.name: component.expectation for component in found.logicals}
    assert [measured[f"{letter}0"].value for letter in "XYZ"] == pytest.approx(vector)
    for analysis in found.analyses.values():
        for logical in (logical for logical in analysis.logicals if logical.name in measured):
            assert agrees(logical.expectation, measured[logical.name].value)


@pytest.mark.parametrize("seed", range(8))
def test_the_fidelity_of_another_stabilizer_state_is_the_overlap(seed):
    rng, code = random.Random(seed), random_code(seed, n=5, k=2 + seed % 2)
    state = random_tableau(code.k, rng)
    encoder = encoder_of(code, state=list(map(str, state.to_stabilizers())))
    batch, flip = Batch.tomography(encoder), rng.randrange(code.k)
    row = encoder.code.logical_x[flip]
    error = stim.Circuit("\n".join(f"{row.letter(q)} {encoder.outputs[q]}" for q in row.support))

    def shots(experiment):
        circuit = encoder.circuit.to_stim() + error + experiment.program().circuit[len(encoder.circuit) :].to_stim()
        circuit.append("M", experiment.measured)
        return circuit.compile_sampler(seed=seed).sample(50)

    stays = all(word[flip] in (0, 1) for word in state.to_stabilizers())
    found = analyze(batch, [shots(experiment) for experiment in batch.results.values()])
    assert found.fidelity.value == found.corrected_fidelity.value == stays


def test_the_prediction_for_a_t_state_is_that_of_the_density_matrix():
    import cirq

    device = Device(
        name="noisy", num_qubits=3, two_qubit_error=0.06, qubit_errors=(0.04,) * 3, readout_errors=(0.05,) * 3
    )
    batch = Batch.tomography(encoder_of(["ZZI", "-IZZ"], device), "T")
    wires, counts = cirq.LineQubit.range(3), {}
    for name, experiment in batch.results.items():
        (wire,) = experiment.encoder.inputs
        circuit = cirq.Circuit(cirq.H(wires[wire]), cirq.T(wires[wire]), cirq.depolarize(0.06)(wires[wire]))
        for op in stim.Circuit(noisy_stim_text(experiment.with_experiment(prepare="."))):
            for group in op.target_groups() if op.name not in ("DETECTOR", "OBSERVABLE_INCLUDE") else ():
                if op.name.startswith("DEPOLARIZE"):
                    gate = cirq.depolarize(op.gate_args_copy()[0], len(group))
                elif op.name == "M":
                    gate = cirq.bit_flip(op.gate_args_copy()[0])
                else:
                    gate = cirq.MatrixGate(
                        stim.Tableau.from_named_gate(op.name).to_unitary_matrix(endian="big"), unitary_check=False
                    )
                circuit.append(gate(*(wires[target.value] for target in group)))
        order = [wires[qubit] for qubit in experiment.measured]
        chances = np.diag(cirq.final_density_matrix(circuit, qubit_order=order)).real
        counts[name] = {f"{outcome:03b}": round(1e9 * chance) for outcome, chance in enumerate(chances)}
    exact, predicted = analyze(batch, counts, provider="cirq"), simulate(batch, 400_000)
    assert exact.fidelity.value < 0.85
    for field in ("fidelity", "accepted_fidelity", "corrected_fidelity"):
        assert agrees(getattr(predicted, field), getattr(exact, field).value)
    assert all(map(agrees, predicted.bloch_vector[:2], (part.value for part in exact.bloch_vector)))


def test_the_error_bar_is_the_spread_over_repeated_runs():
    batch = Batch.tomography(encoder_of("iceberg-6", replace(PERFECT, two_qubit_error=0.05), state="ghz"))
    samplers = [stim.Circuit(noisy_stim_text(one)).compile_sampler(seed=1) for one in batch.results.values()]
    runs = [analyze(batch, [sampler.sample(300) for sampler in samplers], correct=False).fidelity for _ in range(25)]
    assert np.std([run.value for run in runs]) == pytest.approx(runs[0].error, rel=0.4)


def test_a_bell_pair_takes_three_experiments_and_its_corrected_outcomes_agree():
    encoder = encoder_of("steane", "quantinuum-h2", blocks=2, state="bell")
    found = simulate(encoder, 20_000)
    assert list(found.analyses) == ["xx", "yy", "zz"]
    assert [(one.name, one.ideal) for one in found.logicals] == [("X0*X1", 1), ("Y0*Y1", -1), ("Z0*Z1", 1)]
    assert found.fidelity.value < found.corrected_fidelity.value < found.accepted_fidelity.value
    assert found.analyses["zz"].corrected_outcomes.keys() == {"000", "110", "011", "101"}
    assert simulate(encoder, 100, measure="undo").logical_error


@pytest.mark.parametrize(("prepare", "names"), [("bloch:2:-1", "xyz"), ("-", "x")])
def test_a_memory_has_tomography_too(prepare, names):
    code = Code(["XXXX", "ZZII", "IIZZ"])
    memory = memory_of(code, textbook_cycle(code), device=PERFECT, encoder=True)
    found = simulate(memory, 4000, prepare=prepare, measure="tomography", rounds=2)
    assert list(found.analyses) == list(names)
    assert agrees(found.corrected_fidelity, 1)


@pytest.mark.parametrize(
    ("code", "prepare", "message"),
    [("steane", ".", "A dot"), (["XX", "ZZ"], None, "a logical qubit"), ("iceberg-14", "0", "1024 logical operators")],
)
def test_what_has_no_tomography_is_refused(code, prepare, message):
    with pytest.raises(InputError, match=message):
        Batch.tomography(encoder_of(code), prepare)
    with pytest.raises(InputError, match=r"Batch\.tomography"):
        Experiment(encoder_of("steane"), "T", "tomography")
