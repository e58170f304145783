"""The two figures and their weights, against cases worked out on paper and against Stim's error analysis."""

import math
import random
from dataclasses import replace

import pytest
import stim

from qcompile import Circuit, Code, Encoder, compile_encoder, load_device
from qcompile.hardware.timing import Durations
from qcompile.native import native_two_qubit_gates
from qcompile.noise.figures import noise_figures
from qcompile.noise.model import noise_model
from qcompile.noise.schedule import WAIT, schedule
from qcompile.noise.stim_circuit import noisy_lines
from qcompile.noise.weights import fault_weights
from tests.judge import assert_encodes, random_code
from tests.noise.chips import even_chip, flagged_steane, on_chip, random_chip


def by_stim(encoder):
    """The faults and the undetected ones, with a reference qubit for each input and faultless checks at the end."""
    model, code, spare = noise_model(encoder.device), encoder.code, max(encoder.qubits) + 1
    lines = [f"H {spare + i}\nCX {spare + i} {q}" for i, q in enumerate(encoder.inputs + encoder.gauge_inputs)]
    lines += noisy_lines(schedule(encoder.program()), (), model)

    def measure(row, annotation, *more):
        factors = [f"{row.letter(j)}{encoder.outputs[j]}" for j in row.support]
        lines.append(f"MPP {'*'.join([*factors, *more])}\n{annotation} rec[-1]")

    for row in code.stabilizers:
        measure(row, "DETECTOR")
    lines += [f"MPP {'*'.join(f'Z{flag}' for flag in check)}\nDETECTOR rec[-1]" for check in encoder.checks]
    for index, (symbol, x, z) in enumerate(
        zip(encoder.state or "." * code.k, code.logical_x, code.logical_z, strict=True)
    ):
        if symbol == ".":
            measure(x, f"OBSERVABLE_INCLUDE({2 * index})", f"X{spare}")
            measure(z, f"OBSERVABLE_INCLUDE({2 * index + 1})", f"Z{spare}")
            spare += 1
        else:
            measure(z if symbol in "01" else x * z if "i" in symbol else x, f"OBSERVABLE_INCLUDE({2 * index})")
    errors = [error for error in stim.Circuit("\n".join(lines)).detector_error_model() if error.type == "error"]
    hidden = [error for error in errors if all(target.is_logical_observable_id() for target in error.targets_copy())]
    return tuple(sum(error.args_copy()[0] for error in some) for some in (errors, hidden))


def assert_agrees_with_stim(encoder):
    figures = noise_figures(encoder)
    assert (figures.gates + figures.waiting, figures.undetected_error) == pytest.approx(by_stim(encoder), rel=1e-4)


def random_encoder(seed, chip):
    rng, code = random.Random(seed), random_code(seed)
    state = [rng.choice([".", ".", "0", "-", "i"]) for _ in range(code.k)]
    return on_chip(code, chip, state=state or None, gauge=rng.choice(["zero", "any"]))


def test_the_repetition_code_on_paper():
    """Qubit 2 is not started in layer 1, and qubit 1 waits in layer 2, where any Pauli harms it."""
    small = 1e-6
    chip = replace(
        even_chip(small), t1=(1.0,) * 12, t2=(1.0,) * 12, durations=Durations(one_qubit=small, two_qubit=small)
    )
    code = Code(["ZZI", "IZZ"], logical_x=["XXX"], logical_z=["ZII"])
    figures = noise_figures(Encoder(code, Circuit.parse("CX 0 1 0 2"), (0,), (0, 1, 2), device=chip))
    # ZZ is harmless after either CNOT, and so is one Pauli after each target's first H.
    assert figures.gates == pytest.approx((2 * 14 / 15 + 2 * 2 / 3 + 2) * small, rel=1e-4)
    assert (figures.waiting, figures.readout) == pytest.approx((1.5 * small, 3 * small), rel=1e-4)
    # The first CNOT hides 6 of its Paulis and the second 2; each pulse hides one, but for the first two.
    assert figures.undetected_error == pytest.approx((8 / 15 + 2 / 3 + 1 / 2) * small, rel=1e-4)
    assert figures.clean_shots == math.exp(-figures.expected_faults)


def test_gates_run_as_late_as_they_can_and_turns_merge():
    circuit = Circuit.parse("CZ 3 4; H 0; S 0; S 0; H 0; CZ 0 1 1 2 2 3")
    steps = schedule(Encoder(Code(["ZZZZZ"]), circuit, (), tuple(range(5))).program())
    assert steps[:4] == [("X", (0,), ()), ("CZ", (0, 1), ()), ("CZ", (3, 4), ()), ("CZ", (1, 2), ())]
    assert {step.qubits: step.angles[0] for step in steps if step.name == WAIT} == {(0,): 2, (1,): 1, (4,): 1}


@pytest.mark.parametrize("seed", range(25))
def test_random_encoders_agree_with_stim(seed):
    assert_agrees_with_stim(random_encoder(seed, random_chip(seed, scale=1 + seed % 5)))


def test_flags_hide_no_fault_and_are_read():
    encoder = flagged_steane(random_chip(0))
    assert_agrees_with_stim(encoder)
    assert noise_figures(encoder).readout == pytest.approx(sum(encoder.device.readout_errors[:8]))


def test_a_code_with_more_operators_than_a_digest_has_bits():
    assert_agrees_with_stim(on_chip(random_code(0, n=60, k=14, r=1), even_chip(1e-4, qubits=60)))


@pytest.mark.parametrize("chip", ["google-sycamore", "rigetti-ankaa-3"])
@pytest.mark.parametrize("seed", range(3))
def test_each_native_gate_of_an_iswap_chip_fails(chip, seed):
    encoder = compile_encoder(random_code(seed, max_qubits=5), chip, method="standard-form", mapper="swap", jobs=1)
    steps = [step for step in schedule(encoder.program()) if step.name != WAIT]
    assert sum(len(step.qubits) == 2 for step in steps) == native_two_qubit_gates(encoder.program())
    assert_encodes(
        replace(encoder, circuit=Circuit.parse("\n".join(f"{n} {' '.join(map(str, q))}" for n, q, _ in steps)))
    )
    assert_agrees_with_stim(encoder)


def test_gates_off_the_couplers_of_an_iswap_chip_are_rated_as_cz():
    assert noise_figures(on_chip("steane", load_device("rigetti-ankaa-3"))).gates > 0


@pytest.mark.parametrize("seed", range(8))
def test_the_weights_price_any_placement(seed):
    chip = random_chip(seed, scale=0.01)
    encoder, place = random_encoder(seed, load_device("all-to-all")), random.Random(seed).sample(range(12), 12)
    figures = noise_figures(encoder.relabelled(place, chip))
    prices = [weights.price(noise_model(chip), place) for weights in fault_weights(encoder)]
    assert prices == pytest.approx([figures.expected_faults, figures.undetected_error], rel=2e-3)


def test_a_hopeless_chip_gives_finite_figures():
    chip = replace(even_chip(0.99), t1=(1e-9,) * 12, t2=(1e-9,) * 12, durations=Durations(two_qubit=1e-6))
    assert 0 < noise_figures(on_chip("steane", chip)).expected_faults < 1000


def test_no_calibration_gives_no_figures_and_no_gate_gives_only_readout():
    assert noise_figures(on_chip("steane", load_device("all-to-all"))) is None
    assert noise_figures(on_chip(["ZI"], even_chip(0.01))).expected_faults == pytest.approx(0.02)
