"""Providers' result objects and documents. In each, four shots set the experiment's bit 0 alone."""

import contextlib
import json
import random
import warnings
from collections import Counter

import numpy as np
import pytest

from qcompile import InputError, InputWarning, load_device
from qcompile.io.devices.loading import chip_names
from qcompile.io.providers import PROVIDERS, provider_of
from qcompile.ir.backend import check_format, format_names
from tests.io.counts.test_counts_tables import program, read_counts
from tests.io.devices.test_edge_tables import with_one_value_replaced

QUBIT_5 = "00000100"
IONQ = {
    "IonqResultHistogramJsonV2": {"histogram": {"registers": {"output_all": {QUBIT_5: 4}}}},
    "IonqResultProbabilitiesJsonV2": {"probabilities": {"registers": {"output_all": {QUBIT_5: 1}}}},
    "IonqResultShotsJsonV2": {"shots": [{"registers": {"output_all": list(map(int, QUBIT_5))}}] * 4},
    "RegisteredHistogram": {"registers": {"output_all": {QUBIT_5: 4}, "c": {"100": 4}}},
    "RegisteredHistogramRegisters": {"output_all": {QUBIT_5: 4}},
    "RegisterHistogram": {QUBIT_5: 4},
    "IonqResultHistogramJsonV1": {"32": 4},
    "IonqResultProbabilitiesAggregateJsonV1": {"06a2099c": {"32": 1}},
}


def assert_bit_0(result, chip="ibm-fez", provider=None, shots=None, measured=(5, 2, 7)):
    assert read_counts(result, program(chip, measured), provider, shots)[:2] == ({1: 1}, 4)


def test_each_chips_provider_runs_a_format_that_suits_it():
    assert {provider.payload for provider in PROVIDERS.values()} <= set(format_names())
    for chip in map(load_device, chip_names()):
        assert provider_of(chip).name == {"Rigetti": "braket"}.get(chip.vendor, chip.vendor.lower())
        if chip.vendor != "Google":  # Its format needs an SDK.
            check_format(provider_of(chip).payload, chip)
    assert provider_of(load_device("line:3")) is None


@pytest.mark.parametrize(("model", "document"), IONQ.items())
def test_ionqs_results(model, document):
    assert_bit_0(document, "ionq-forte", shots=4)
    assert_bit_0(document, "all-to-all", "ionq", shots=4)
    assert_bit_0(getattr(pytest.importorskip("ionq_core.models"), model).from_dict(document), "all-to-all", shots=4)


@pytest.mark.parametrize(
    "document",
    [
        {"shots": {"registers": {"output_all": [QUBIT_5] * 4}}},
        {"probabilities": {"registers": {"output_all": {QUBIT_5: 1.0}}}, "shots": 4},
        {"histogram": {"registers": {"output_all": {QUBIT_5.ljust(36, "0"): 4}}}},
        {"histogram": {"registers": {"c": {"100": 4}}}},
        {"data": {"histogram": {"32": 4}}},
        IONQ["IonqResultShotsJsonV2"]["shots"],
    ],
)
def test_other_shapes_of_ionqs_results(document):
    assert_bit_0(document, "ionq-forte")


def test_ionqs_10_is_never_ten():
    assert_bit_0({"histogram": {"registers": {"output_all": {"10": 4}}}}, "ionq-forte", measured=(0, 1))
    assert_bit_0({"10": 4}, "ionq-forte", measured=(0, 1))
    assert_bit_0({"01": 4}, "ionq-forte", "ionq", measured=(1, 0))
    with pytest.raises(InputError, match="each of the job's 8 qubits"):
        assert_bit_0({"histogram": {"registers": {"output_all": {"10": 4}}}}, "ionq-forte")
    with pytest.warns(InputWarning, match="--from ionq"):
        assert read_counts({"01": 4}, program("ionq-forte", (1, 0)), None, None).fractions == {2: 1}


@pytest.fixture(scope="module")
def sampled():
    circuit = pytest.importorskip("qiskit").QuantumCircuit(3, 3)
    circuit.x(0)
    circuit.measure(range(3), range(3))
    return pytest.importorskip("qiskit.primitives").StatevectorSampler().run([circuit], shots=4).result()


def test_every_part_of_a_samplers_result(sampled):
    bits = sampled[0].data.c
    for part in (sampled, sampled[0], sampled[0].data, bits, bits.get_counts(), bits.get_int_counts()):
        assert_bit_0(part)
    assert_bit_0(bits.get_bitstrings())
    assert_bit_0(dict(sampled[0].data))
    assert_bit_0(sampled[0].data, "iqm-garnet")


def test_qiskits_array_has_bit_0_last(sampled):
    bits = sampled[0].data.c
    assert_bit_0(bits.to_bool_array(), provider="qiskit")
    assert_bit_0(bits.to_bool_array().tolist(), provider="qiskit")
    assert_bit_0(bits.to_bool_array(order="little"))
    with pytest.warns(InputWarning, match="--from qiskit"):
        assert_bit_0(bits.to_bool_array(order="little"), provider="ibm")


def test_a_back_ends_result_and_a_distribution():
    results = pytest.importorskip("qiskit.result")
    experiment = {"shots": 4, "success": True, "data": {"counts": {"0x1": 4}}, "header": {"memory_slots": 3}}
    result = results.Result.from_dict({"backend_name": "", "success": True, "results": [experiment]})
    for part in (result, result.results[0], result.to_dict(), results.QuasiDistribution({1: 1.0}, shots=4)):
        assert_bit_0(part)


def test_the_executors_result_has_bit_0_first_and_may_be_twirled():
    make = pytest.importorskip("qiskit_ibm_runtime.results.quantum_program").QuantumProgramResult
    shots = np.tile([True, False, False], (2, 2, 1))
    flips = np.array([[[True, True, False]], [[False, True, True]]])
    for result in (make([{"c": shots[0].repeat(2, 0)}]), make([{"c": shots ^ flips, "measurement_flips.c": flips}])):
        assert_bit_0(result)
        assert_bit_0(result[0], provider="qiskit")
    with pytest.raises(InputError, match="2 circuits"):
        assert_bit_0(make([{"c": shots}] * 2))


def test_what_python_programs_hold():
    for result in (Counter({"001": 4}).most_common(), {"001": 4}.items(), iter(["001"] * 4), np.array([1] * 4)):
        assert_bit_0(result)
    assert_bit_0({"memory": ["0x1"] * 4})
    assert_bit_0({"probabilities": {"001": 1.0}, "shots": 4})
    pandas = pytest.importorskip("pandas")
    shots = pandas.Series(["001"] * 4)
    for result in (shots, shots.value_counts(), pandas.DataFrame({"count": [4], "outcome": ["001"]})):
        assert_bit_0(result)


@pytest.mark.parametrize(
    ("result", "arguments"),
    [
        *((junk, {}) for junk in (None, 3, b"001", np.array(1), np.zeros((2, 2, 3)), [[[1]]], [None], {None: 1}, list)),
        ({"001": 4}, {"provider": []}),
        ({"001": 4}, {"shots": "4"}),
        ({"001": 1.0}, {"shots": np.array([4, 4])}),
    ],
)
def test_anything_else_is_refused(result, arguments):
    with pytest.raises(InputError):
        assert_bit_0(result, **arguments)


@pytest.mark.parametrize(
    "document",
    [
        *IONQ.values(),
        {"records": {"c": {"packed_digits": "90", "shape": [2, 1, 3]}}},
        {"qubits": [], "bits": [["c", [i]] for i in range(3)], "shots": {"width": 3, "array": [[128]]}},
        {"measurements": [[1, 0, 0]], "measuredQubits": [5, 2, 7], "taskMetadata": {"shots": 1}},
        {"c": ["001"], "c001": [""]},
    ],
)
def test_a_document_with_a_wrong_value_gives_counts_or_our_own_error(document):
    rng, document = random.Random(0), json.loads(json.dumps(document))
    for _ in range(100):
        with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore", category=InputWarning):
            counts = read_counts(with_one_value_replaced(document, rng), program("ionq-forte"), None, None)
            assert sum(counts.fractions.values()) == pytest.approx(1)
