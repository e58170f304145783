"""Measuring logical Y, and saying so when a measurement misses a logical qubit."""

import json
from itertools import product

import pytest
import stim

from qcompile import (
    Code,
    Experiment,
    InputError,
    InputWarning,
    analyze,
    compile_encoder,
    load_code,
    load_result,
    noisy_circuit,
    simulate,
    verify_circuit,
)
from qcompile.codes.css_basis import css_basis
from tests.judge import random_code


def encoder_of(code, device="all-to-all", **options):
    return compile_encoder(code, device, method="standard-form", **options)


def most_checked_readouts(code):
    """By trying every basis on the whole stabilizer group."""
    group = [stim.PauliString(code.n)]
    for row in code.stabilizer_basis:
        group += [member * row.to_stim() for member in group]
    y = code.logical_x[0].to_stim() * code.logical_z[0].to_stim()
    members, logicals = (
        [{*enumerate(row)} - {(q, 0) for q in range(code.n)} for row in rows]
        for rows in (group, [y * row for row in group])
    )
    bases = ({*enumerate(letters)} for letters in product((1, 2, 3), repeat=code.n))
    return max(
        len(set().union(*(row for row in members if row <= basis)))
        for basis in bases
        if any(row <= basis for row in logicals)
    )


@pytest.mark.parametrize("code", ["five-qubit", *(random_code(seed, n=5, k=1) for seed in range(6))])
def test_y_is_read_with_its_sign_and_with_the_most_readouts_checked(code):
    encoder = encoder_of(code)
    for state, value in (("i", 1), ("-i", -1)):
        experiment = Experiment(encoder, state, "y")
        (logical,) = analyze(experiment, experiment.to_stim().compile_sampler().sample(20)).logicals
        assert (logical.name, logical.ideal, logical.expectation.value) == ("Y0", value, value)
    checked = {qubit for found in experiment.readout.stabilizers for qubit in found.operator.support}
    assert len(checked) == most_checked_readouts(encoder.code)


def test_a_self_dual_code_is_measured_in_y_alone_and_a_surface_code_in_four_quarters():
    assert Experiment(encoder_of("steane"), "i", "y").bases == "Y" * 7
    surface = Experiment(encoder_of("surface-5"), "i", "y")
    assert len({qubit for found in surface.readout.stabilizers for qubit in found.operator.support}) == 24


@pytest.mark.parametrize("format", ["stim", "qasm2", "ibm"])
def test_an_exported_y_experiment_verifies(format):
    experiment = Experiment(encoder_of("five-qubit", "ibm-fez"), "-i", "y")
    assert verify_circuit(experiment.export(format)).state == ("-i",)


def test_a_saved_experiment_keeps_its_own_bases(cli):
    Experiment(encoder_of("steane"), "i", "y", bases="YYYYYYZ").save("run.json")
    cli("export", "run.json", "--prepare", "-i", "-o", "other.json")
    assert load_result("other.json").bases == "YYYYYYZ"
    assert load_result("other.json").to_dict()["version"] == 2
    with pytest.raises(InputError, match="do not suit"):
        Experiment(encoder_of("steane"), "i", "z", bases="Z" * 7)


@pytest.mark.parametrize("prepare", [".", "0,."])
def test_an_input_that_is_left_alone_is_never_simulated(cli, prepare):
    encoder = encoder_of("iceberg-4", "ibm-fez")
    encoder.save("bare.json")
    cli("export", "bare.json", "--prepare", prepare, "--measure", "z", "-o", "run.json")
    for command in (
        ("simulate", "bare.json", "--prepare", prepare),
        ("simulate", "run.json"),
        ("export", "run.json", "--noisy", "--format", "stim"),
    ):
        assert "no state to simulate" in cli(*command, status=2).err
    for function in (simulate, noisy_circuit):
        with pytest.raises(InputError, match="no state to simulate"):
            function(encoder, prepare=prepare)


@pytest.mark.parametrize(
    ("code", "options"),
    [
        ("carbon", ["-d", "ibm-fez", "--effort", "fast", "--jobs", "1"]),
        ("hamming-15", ["--method", "conjugation"]),
        ("XXXXXX,YYYYYY", ["--method", "standard-form"]),
    ],
)
def test_an_experiment_on_a_css_code_gets_a_css_basis(cli, code, options):
    done = cli("compile", code, "--prepare", "0", "--measure", "z", *options, "-o", "run.json")
    encoder = load_result("run.json").encoder
    for state, basis in ("0z", "+x"):
        assert [found.ideal for found in Experiment(encoder, state, basis).readout.logicals] == [0] * encoder.code.k
    assert "misses" not in done.err


def test_a_subsystem_code_in_mixed_generators_gets_a_css_basis():
    code = css_basis(Code(gauge=["XXII", "IIXX", "YXZI", "IZIZ"]))
    assert not code.logical_x[0].z and not code.logical_z[0].x
    assert css_basis(load_code("five-qubit")) is None


def test_a_job_that_misses_a_logical_qubit_says_so(cli, tmp_path):
    mixed = Code(["XXXX", "ZZZZ"], logical_x=["XXII", "XIXI"], logical_z=["YIYI", "YYII"])
    (tmp_path / "mixed.json").write_text(json.dumps(mixed.to_dict()))
    compile = "compile", "mixed.json", "--method", "standard-form", "--measure", "z"
    for command in (compile, (*compile, "-o", "run.json"), ("export", "run.json", "--format", "qasm3")):
        assert cli(*command).err.count("cannot reveal Z0, Z1") == 1
    with pytest.warns(InputWarning, match="basis is not CSS"):
        load_result("run.json").to_cirq()
    assert "misses" in cli("compile", "hamming-15", "--method", "standard-form", "--measure", "y").err
