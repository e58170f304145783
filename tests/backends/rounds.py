"""Small programs with rounds on the bundled chips, with the records that Stim says they give."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import stim

from qcompile import Batch, Code, load_device
from qcompile.io.counts.outcomes import read_shots
from qcompile.ir.program import Program
from qcompile.ir.result import Result
from qcompile.ir.stim_form import check_parities
from qcompile.ir.stim_reading import read_parts
from tests.cycles import memory_of, mirrored
from tests.stim_circuits import random_rounds


@dataclass
class Stated(Result):
    stated: Program

    def program(self):
        return self.stated

    def verify(self):
        check_parities(self.stated)

    def to_dict(self):
        raise NotImplementedError


@cache
def path_on(chip, length):
    device = load_device(chip)

    def extended(path):
        if len(path) == length:
            return path
        near = (b for b in range(device.num_qubits or length) if not path or coupled(path[-1], b))
        return next(filter(None, (extended((*path, qubit)) for qubit in near if qubit not in path)), None)

    def coupled(a, b):
        return device.allows(a, b) or device.allows(b, a)

    return extended(())


def beside_bare(device):
    """Six rounds of the state + in two qubits, whose ZZ is read on the one between them, and its baseline."""
    left, middle, right = path_on(device.name, 3)
    read = f"M {middle}"
    cycle = mirrored([f"CX {left} {middle}", f"CX {right} {middle}", read], [read])
    return Batch.with_baseline(
        memory_of(Code(["ZZ"]), cycle, (left, right), device).with_experiment(rounds=6, prepare="+")
    )


def on_chip(circuit, chip):
    """A circuit on a line, on some path of the chip. Its records stay as they are."""
    circuit, moved = stim.Circuit(str(circuit)), stim.Circuit()
    path = path_on(chip, circuit.num_qubits)

    def target(old):
        if not old.is_qubit_target:
            return old
        return stim.target_inv(path[old.value]) if old.is_inverted_result_target else path[old.value]

    for op in circuit.flattened():
        moved.append(op.name, [*map(target, op.targets_copy())], op.gate_args_copy())
    return Stated(read_parts(moved).program(load_device(chip)))


def repetition(*, resets):
    """Two rounds on three data qubits, the first of them flipped: 10 10 100 with resets, and 10 00 100 without."""
    check = f"CX 0 1 2 3\nTICK\nCX 2 1 4 3\nTICK\n{'MR' if resets else 'M'} 1 3\nTICK"
    return stim.Circuit(f"X 0\nTICK\nREPEAT 2 {{\n{check}\n}}\nM 0 2 4")


def samples(chip, seeds):
    """Results, each with the one list of records that it can give."""
    resets = "reset" in load_device(chip).mid_circuit
    for circuit in (repetition(resets=resets), *(random_rounds(seed, resets=resets) for seed in seeds)):
        yield on_chip(circuit, chip), circuit.reference_sample().astype(int).tolist()


def assert_records(returned, result, records, provider=None):
    """What a provider returned for the result is read as these records, in every shot."""
    rows = read_shots(returned, result.program(), provider).rows
    assert np.unpackbits(rows, axis=1, count=len(records), bitorder="little").tolist() == [records] * len(rows)
