"""Our payloads with rounds, run by the vendors' simulators and read back record by record, live and from a file."""

import json

import cirq
import pytest
import stim

from qcompile import InputError
from qcompile.io.counts.outcomes import read_shots
from tests.backends.google_sdk import deserialized
from tests.backends.ibm_sdk import aer
from tests.backends.quantinuum_sdk import backend as quantinuum
from tests.backends.rounds import assert_records, on_chip, samples

runtime = pytest.importorskip("qiskit_ibm_runtime")


def test_ibm(tmp_path):
    options = {"method": "stabilizer", "max_parallel_threads": 1}
    for result, records in samples("ibm-boston", [3]):
        circuit = result.to_qiskit()
        sampled = aer.primitives.SamplerV2(options={"backend_options": options}).run([circuit], shots=3).result()
        counted = aer.AerSimulator(**options).run(circuit, shots=3, memory=True).result()
        for returned in (sampled, counted):
            (tmp_path / "job.json").write_text(json.dumps(returned, cls=runtime.RuntimeEncoder))
            assert_records(returned, result, records)
            assert_records(tmp_path / "job.json", result, records)
        for part in (counted.get_counts(), counted.get_memory(), sampled[0].data.c.get_bitstrings()):
            assert_records(part, result, records)


def test_google(tmp_path):
    for result, records in samples("google-willow", [3]):
        returned = cirq.Simulator(seed=1).run(deserialized(result.export("google")), repetitions=2)
        cirq.to_json(returned, tmp_path / "job.json")
        for shape in (returned, returned.records, tmp_path / "job.json"):
            assert_records(shape, result, records)
        histograms = {key: returned.histogram(key=key) for key in returned.records}
        for lossy in (histograms, histograms[min(histograms)]):
            with pytest.raises(InputError, match="link between the rounds is lost"):
                read_shots(lossy, result.program())


def test_quantinuum_over_two_registers(tmp_path):
    circuit = stim.Circuit("REPEAT 13 {\nX 0\nTICK\nCX 0 1\nTICK\nM 0 1 2\nTICK\n}")
    result, records = on_chip(circuit, "quantinuum-h2"), circuit.reference_sample().astype(int).tolist()
    returned = quantinuum("H2-1LE").run_circuit(result.to_quantinuum(), n_shots=2, seed=1)
    assert len({bit.reg_name for bit in returned.c_bits}) == 2
    (tmp_path / "job.json").write_text(json.dumps(returned.to_dict()))
    for shape in (returned, returned.get_shots(), returned.get_counts(), tmp_path / "job.json"):
        assert_records(shape, result, records)
