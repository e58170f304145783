"""Single shots over several registers or keys, in the providers' own containers."""

import json

import cirq
import numpy as np
import pytest

from qcompile import InputError, load_device
from qcompile.io.counts import registers
from qcompile.io.counts.outcomes import read_shots, split_job
from qcompile.ir.program import Measure, Program, Repeat

ROUNDS, EACH = 12, 3
BITS = np.random.default_rng(0).integers(2, size=(50, ROUNDS * EACH), dtype=np.uint8)
# As text, c10 sorts before c2. The order of a mapping is not that of time either.
PARTS = {f"c{i}": BITS[:, EACH * i : EACH * (i + 1)] for i in np.random.default_rng(1).permutation(ROUNDS)}


def rounds(count=ROUNDS, chip="ibm-fez"):
    return Program.from_body([Repeat(count, (Measure((0, 1, 2)),))], load_device(chip))


def qiskits():
    pytest.importorskip("qiskit_ibm_runtime")
    from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult
    from qiskit_ibm_runtime import RuntimeEncoder
    from qiskit_ibm_runtime.results.quantum_program import QuantumProgramResult

    arrays = {name: BitArray.from_bool_array(bits.astype(bool), order="little") for name, bits in PARTS.items()}
    result = PrimitiveResult([SamplerPubResult(DataBin(**arrays))])
    rest = {
        name: {"samples": [hex(int(shot, 2)) for shot in array.get_bitstrings()], "num_bits": EACH}
        for name, array in arrays.items()
    }
    executors = QuantumProgramResult([{name: bits.astype(bool) for name, bits in PARTS.items()}])
    return [
        result,
        arrays,
        json.loads(json.dumps(result, cls=RuntimeEncoder)),
        {"results": [{"data": rest}]},
        executors,
    ]


def cirqs():
    by_key = cirq.ResultDict(measurements=PARTS)
    repeated = cirq.ResultDict(records={"m": BITS.reshape(-1, ROUNDS, EACH)})
    whole = [by_key, repeated, [[repeated]]]
    return [*whole, *(json.loads(cirq.to_json(result)) for result in whole), by_key.measurements, repeated.records]


def tkets():
    from pytket import Bit
    from pytket.backends.backendresult import BackendResult
    from pytket.utils.outcomearray import OutcomeArray

    shots = OutcomeArray.from_readouts(np.hstack(list(PARTS.values())))
    result = BackendResult(c_bits=[Bit(name, i) for name in PARTS for i in range(EACH)], shots=shots)
    return [result, result.to_dict()]


def quantinuums():
    return [{name: ["".join(map(str, shot[::-1])) for shot in bits] for name, bits in PARTS.items()}]


def iqms():
    return [[{name: bits.tolist() for name, bits in PARTS.items()}]]


@pytest.mark.parametrize("results", [qiskits, cirqs, tkets, quantinuums, iqms])
def test_rounds_come_back_in_time_order_shot_by_shot(results, monkeypatch):
    monkeypatch.setattr(registers, "_BITS_AT_A_TIME", 7 * ROUNDS * EACH)
    for result in results():
        shots = read_shots(result, rounds())
        assert (shots.shots, shots.weights) == (50, None)
        assert (shots.rows == np.packbits(BITS, axis=1, bitorder="little")).all()
        with pytest.raises(InputError, match=r"36 bit.*not 39 bit.*number of rounds"):
            read_shots(result, rounds(ROUNDS + 1))
        assert [read_shots(part, rounds()).shots for part in split_job([result, result])] == [50, 50]


def test_qiskits_joined_counts_put_the_last_register_leftmost():
    shots = read_shots({"100 001": 3, "000 010": 1}, rounds(2))
    assert (shots.rows.ravel().tolist(), shots.weights.tolist()) == ([0b100001, 0b10], [3, 1])


@pytest.mark.parametrize(
    ("result", "message"),
    [
        ({"c0": {"001": 4}, "c1": {"100": 4}}, "link between the rounds is lost"),
        ({4: 3, 0: 1}, "link between the rounds is lost"),
        ({"001": 4}, "over all of its registers"),
        ({"syndrome": [[0, 0, 1]], "data": [[1, 0, 0]]}, "names do not tell their order"),
        ({"c0": [[0, 0, 1]] * 2, "c1": [[1, 0, 0]]}, "different numbers of shots"),
        ({"c0": [[0, 0, 2]], "c1": [[1, 0, 0]]}, "holds 2"),
        ({"c0": ["001", "1"], "c1": ["001", "001"]}, "leading zeros"),
        ({"results": [{"data": {"counts": {"0x1": 4}}, "header": {"memory_slots": 3}}]}, "3 bit.*not 6 bit"),
        ({"measurement_keys": ["c1", "c0"], "counts": {"001000": 4}}, "not in time order"),
    ],
)
def test_what_cannot_be_put_in_order_is_refused(result, message):
    with pytest.raises(InputError, match=message):
        read_shots(result, rounds(2))
