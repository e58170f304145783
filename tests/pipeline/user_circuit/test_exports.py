"""An exported circuit passes `verify` with no option, and fails once an edit makes its header false."""

import json
import random
import re
from dataclasses import replace
from functools import cache
from typing import get_args

import pytest

from qcompile import (
    Code,
    Experiment,
    InputError,
    InputWarning,
    VerificationError,
    compile_encoder,
    load_device,
    optimize_circuit,
    verify_circuit,
)
from qcompile.experiments.experiment import Measure
from qcompile.io.devices.loading import chip_names
from qcompile.io.header import header_fields
from qcompile.ir.backend import check_format, format_names
from tests.judge import assert_encodes, random_code
from tests.sdks import skip_without_sdk

QUICK = {"method": "standard-form", "effort": "fast", "jobs": 1}
LOPSIDED = Code(["-XZZXI", "IXZZX", "-XIXZZ", "ZXIXZ"], logical_x=["XXXXX"], logical_z=["-ZZZZZ"], name="lopsided")
ONE_OF_EACH = ["ibm-sherbrooke", "google-sycamore", "iqm-garnet", "rigetti-ankaa-3", "ionq-forte", "quantinuum-h2"]
OWN_FORMATS = dict(zip(ONE_OF_EACH, ["ibm", "google", "iqm", "braket", "ionq", "quantinuum"], strict=True))

pytestmark = pytest.mark.filterwarnings("ignore::qcompile.InputWarning")


def formats_for(device):
    for format in format_names()[1:]:
        try:
            check_format(format, device)
        except InputError:
            continue
        yield format


@cache
def lopsided(chip):
    return compile_encoder(LOPSIDED, chip, **QUICK)


@pytest.mark.parametrize(("seed", "chip"), list(enumerate([*chip_names(), "all-to-all", "grid:3x3"])))
def test_random_codes_come_back_from_every_format(seed, chip, cli, tmp_path):
    rng, code = random.Random(seed), random_code(seed, max_qubits=5)
    state = [rng.choice(["0", "1", "+", "-", "i", "-i", ".", ".", ".", "."]) for _ in range(code.k)] or None
    made = compile_encoder(code, chip, gauge=rng.choice(["zero", "any"]), state=state, **QUICK)
    formats = list(formats_for(made.device))
    assert {"stim", "qasm2", "qasm3", "cirq", "tket"} <= set(formats)
    for format in formats:
        content = made.export(format)
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        assert verify_circuit(tmp_path / "file").code == made.code, format
        found = verify_circuit(content, device=made.device)
        assert (found.code, found.state) == (made.code, made.state), format
        assert (found.inputs, found.gauge_inputs, found.outputs) == (made.inputs, made.gauge_inputs, made.outputs)
        assert_encodes(found)
    assert cli("verify", "file").out.startswith("Verified")


@pytest.mark.parametrize("format", ["stim", "qasm2", "qasm3", "cirq", "tket"])
def test_an_export_passes_with_its_code_and_through_optimize(format, cli):
    quick = ("--mapper", "swap", "--effort", "fast", "--jobs", 1)
    cli("compile", "steane", "-d", "rigetti-cepheus-1", "--method", "standard-form", *quick, "-f", format, "-o", "s")
    assert "--device" in cli("verify", "s", "--code", "steane").err
    assert "Notice" not in cli("optimize", "s", "-d", "google-willow", *quick, "-f", format, "-o", "t").err
    assert cli("verify", "t", "--code", "steane", "--device", "google-willow").err == ""
    cli("verify", "t", "--code", "five-qubit", status=1)


@pytest.mark.parametrize("chip", ONE_OF_EACH)
def test_decoders_and_experiments_are_verified_as_what_they_are(chip):
    skip_without_sdk(OWN_FORMATS[chip])
    rng = random.Random(chip)
    made = compile_encoder(random_code(rng.randrange(99), n=4, k=2, r=1), chip, gauge="any", **QUICK)
    for format in (OWN_FORMATS[chip], rng.choice(["stim", "qasm2", "cirq", "tket"])):
        with pytest.warns(InputWarning, match="holds a decoder"):
            assert_encodes(verify_circuit(made.inverse().export(format), device=chip), made.code)
        for measure in (None, *get_args(Measure)):
            experiment = Experiment(made, rng.choices(["0", "1", "+", "-", "i", "-i", "."], k=2), measure)
            with pytest.warns(InputWarning, match="holds an experiment"):
                found = verify_circuit(experiment.export(format), device=chip)
            assert (found.state or (".", "."), found.outputs) == (experiment.logical_states, made.outputs)
            assert_encodes(found)


@pytest.mark.parametrize(
    ("measure", "old", "new", "message"),
    [
        ("z", "\nM ", "\nX 0\nM ", "wrong sign"),
        ("x", "\nM 0", "\nM", "does not end by measuring wire 0"),
        ("z", '["1"]', '["0"]', "wrong sign"),
        ("undo", "\nM ", "\nX 3\nM ", "does not undo its encoder: wire 3"),
        ("undo", '["1"]', '["+"]', "at no point"),
    ],
)
def test_an_edited_experiment_fails(measure, old, new, message):
    text = Experiment(lopsided("all-to-all"), "1", measure).export("stim")
    assert old in text
    with pytest.raises(VerificationError, match=message):
        verify_circuit(text.replace(old, new))


def test_optimize_takes_a_decoder_only_as_a_plain_circuit():
    text = lopsided("all-to-all").inverse().export("stim")
    with pytest.raises(InputError, match="no bare encoder"):
        optimize_circuit(text)
    assert optimize_circuit(text, inputs=range(5), mapper="swap", effort="fast").code.k == 5


@pytest.mark.parametrize("method", ["to_cirq", "to_tket", "to_qiskit", "to_google", "to_ionq"])
def test_objects_state_their_roles_too(method):
    skip_without_sdk(method)
    made = lopsided("ionq-forte" if method == "to_ionq" else "google-willow")
    assert verify_circuit(getattr(made, method)(), device=made.device).outputs == made.outputs


def edited(text, key, value):
    changed = re.sub(f"(?m)(qcompile {key}: ).*", lambda line: line[1] + json.dumps(value), text)
    assert changed != text
    return changed


def test_a_header_that_an_edit_has_made_false_fails_and_says_so():
    text = lopsided("all-to-all").export("stim")
    for code in (None, LOPSIDED):
        with pytest.raises(VerificationError, match=r"(?s)wrong sign.*header .* edited"):
            verify_circuit(text + "X 2\n", code)
        with pytest.raises(VerificationError, match="--outputs 0,1,2,3,4"):
            verify_circuit(edited(text, "outputs", [1, 0, 2, 3, 4]), code)
    with pytest.raises(VerificationError, match="contradicts itself"):
        verify_circuit(edited(text, "inputs", []))
    assert verify_circuit(text + "SWAP 0 1\n", outputs=[1, 0, 2, 3, 4]).code == LOPSIDED
    with pytest.raises(VerificationError):
        optimize_circuit(text + "X 2\n")
    with pytest.warns(InputWarning, match="header .* is ignored"):
        result = optimize_circuit(text + "X 2\n", inputs=lopsided("all-to-all").inputs, mapper="swap", effort="fast")
    assert result.code.k == 1


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("outputs", [0, 1, 2, 3, 9], "which the circuit does not have"),
        ("outputs", [0, 0, 1, 2, 3], "twice"),
        ("outputs", 5, "must be a list"),
        ("stabilizers", ["XXXXX", "ZIIII"], "anticommute"),
        ("stabilizers", ["X7"], "not a Pauli string"),
        ("kind", "poem", "cannot be"),
    ],
)
def test_a_broken_header_is_refused_or_set_aside(key, value, message):
    text = edited(lopsided("all-to-all").export("stim"), key, value)
    with pytest.raises(InputError, match=message):
        verify_circuit(text)
    with pytest.warns(InputWarning, match=message):
        assert_encodes(verify_circuit(text, LOPSIDED))


def test_a_flag_added_to_an_export_is_named_and_a_borrowed_wire_is_not():
    text = compile_encoder(["ZZ"], "line:3", outputs=[0, 2], inputs=[0], **QUICK).export("stim")
    assert "# qcompile borrowed: [1]" in text
    with pytest.warns(InputWarning, match="^Wire 3: "):
        optimize_circuit(text + "CX 0 3 2 3\n", mapper="swap", effort="fast")


def test_the_headers_of_two_joined_files_are_set_aside():
    made = lopsided("all-to-all")
    with pytest.warns(InputWarning, match="joined"):
        verify_circuit(made.export("stim") + made.inverse().export("stim") + made.export("stim"), LOPSIDED)


@pytest.mark.parametrize(
    "name",
    ['a\nqcompile outputs: [9]\n"; x q[0]; */ \u2028 \ud800', "qcompile inputs: []", '"format": "qcompile-result"'],
)
def test_a_name_stays_text(name, cli, tmp_path):
    made = lopsided("ionq-forte")
    code = Code(LOPSIDED.stabilizers, logical_x=LOPSIDED.logical_x, logical_z=LOPSIDED.logical_z, name=name)
    named = replace(made, code=code, device=replace(made.device, name=name))
    for format in formats_for(made.device):
        (tmp_path / "file").write_text(named.export(format))
        cli("verify", "file")
        assert verify_circuit(tmp_path / "file").code == code


def test_a_role_of_an_unknown_kind_is_written_and_passed_over():
    from qcompile.backends.qasm2 import write

    program = lopsided("all-to-all").program()
    text = write(replace(program, roles={**program.roles, "heralds": (3,)}), True)
    assert '// qcompile heralds: ["q[3]"]' in text
    assert verify_circuit(text).code == LOPSIDED


def test_wide_rows_are_written_by_their_factors():
    made = compile_encoder("repetition-70", **QUICK)
    assert "Z0*Z1" in header_fields(made.program(), {q: q for q in made.qubits})["stabilizers"]
    assert verify_circuit(made.export("stim")).code == made.code


def test_a_long_header_keeps_to_ionqs_limit():
    made = lopsided("ionq-forte")
    text = replace(made, device=replace(load_device("ionq-forte"), name="n" * 90_000)).export("ionq")
    assert [len(value) <= 40_000 for value in json.loads(text)["metadata"].values()] == [True] * 3
    assert verify_circuit(text).code == LOPSIDED


def test_an_object_that_its_library_has_changed_is_read_without_its_header():
    import cirq

    made = compile_encoder(LOPSIDED, "line:5", **QUICK)
    inverse = cirq.inverse(made.inverse().to_cirq())  # Cirq keeps the decoder's tags.
    with pytest.warns(InputWarning, match="header of the circuit is ignored"):
        assert_encodes(verify_circuit(inverse, LOPSIDED, outputs=made.outputs), LOPSIDED)
    for stated_falsely in ((inverse,), (cirq.to_json(inverse), LOPSIDED)):
        with pytest.raises(VerificationError):
            verify_circuit(*stated_falsely)


def test_a_header_cannot_give_an_order_to_an_open_input():
    with pytest.raises(VerificationError, match="does not fit its order"):
        verify_circuit("# qcompile order: 1\n" + compile_encoder(LOPSIDED, **QUICK).export("stim"))


@pytest.mark.parametrize("format", ["qasm2", "qasm3"])
def test_an_experiment_must_write_its_bits_in_code_order(format):
    text = Experiment(compile_encoder(LOPSIDED, **QUICK), prepare="0", measure="z").export(format)
    with pytest.raises(VerificationError, match="code qubit i to bit i"):
        verify_circuit(re.sub(r"c\[([01])\]", lambda bit: f"c[{1 - int(bit[1])}]", text))
