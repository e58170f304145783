"""Every single fault of a circuit, and what it flips: found in one sweep from the end to the start."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import stim

from qcompile._support.control import checkpoint
from qcompile.algebra.pauli import Pauli
from qcompile.errors import InputError

_BASES = {"M": "Z", "MX": "X", "MY": "Y", "MR": "Z", "MRX": "X", "MRY": "Y", "R": "Z", "RX": "X", "RY": "Y"}
_ANNOTATIONS = ("TICK", "QUBIT_COORDS", "SHIFT_COORDS", "OBSERVABLE_INCLUDE")


class Location(NamedTuple):
    """A gate, measurement or reset that can fail. `record` is the measurement that it makes, or that controls it.

    A `Program` could not stand in: a user's circuit may feed forward, and its faults must be those of the operations as
    written, where a program would split an iSWAP or an X measurement into parts that each fail.
    """

    name: str
    qubits: tuple[int, ...]
    record: int | None = None
    inverted: bool = False

    def __str__(self) -> str:
        return " ".join([self.name, *map(str, self.qubits)])


class Locations(NamedTuple):
    """A circuit, and the measurements that make up each of its checks."""

    locations: list[Location]
    checks: list[list[int]]


class Fault(NamedTuple):
    """Paulis on `qubits` after step `after` (-1 for the start), or with no letters, that step's wrong outcome."""

    after: int
    qubits: tuple[int, ...]
    letters: str


class Effects(NamedTuple):
    """Masks have a bit for each check, and above those, one for each operator that is watched at the end.

    Attributes:
        faults: For each mask, one fault that flips exactly those.
        random: The checks and operators that are left to chance even when nothing fails.
    """

    faults: dict[int, Fault]
    random: int


def locations_of(circuit: stim.Circuit) -> Locations:
    """Split a circuit into its steps. Noise channels are passed over, since every fault is tried anyway."""
    steps: list[Location] = []
    checks, records = [], 0
    for instruction in circuit.flattened():
        name, kind = instruction.name, stim.gate_data(instruction.name)
        if name == "DETECTOR":
            checks.append([records + target.value for target in instruction.targets_copy()])
            if min(checks[-1], default=0) < 0:
                raise InputError(f"{instruction!s:.60} names a measurement from before the circuit's start.")
        elif name in _BASES:
            for target in instruction.targets_copy():
                record = records if kind.produces_measurements else None
                steps.append(Location(name, (target.value,), record, target.is_inverted_result_target))
                records += kind.produces_measurements
        elif kind.is_unitary and (kind.is_single_qubit_gate or kind.is_two_qubit_gate):
            steps += (_gate(name, group, records) for group in instruction.target_groups())
        elif name not in _ANNOTATIONS and (kind.produces_measurements or not kind.is_noisy_gate):
            raise InputError(
                f"the faults of {instruction!s:.60} depend on how a chip runs it. "
                "Write it as gates on one or two qubits, and measurements of one."
            )
    return Locations(steps, checks)


def effects_of(
    circuit: Locations, watched: Sequence[Pauli], outputs: Sequence[int], *, lists_faults: bool = True
) -> Effects:
    """The effect of each fault on the checks, and on operators whose qubit j is the wire `outputs[j]`."""
    flips: defaultdict[int, list[int]] = defaultdict(lambda: [0, 0])  # Of an X and of a Z on each wire, just here.
    for bit, operator in enumerate(watched, start=len(circuit.checks)):
        for qubit in operator.support:
            flips[outputs[qubit]][0] ^= (operator.z >> qubit & 1) << bit
            flips[outputs[qubit]][1] ^= (operator.x >> qubit & 1) << bit
    misread: defaultdict[int, int] = defaultdict(int)
    for bit, check in enumerate(circuit.checks):
        for measurement in check:
            misread[measurement] ^= 1 << bit

    faults, random = {}, 0
    for index in reversed(range(len(circuit.locations))):
        checkpoint()
        name, qubits, record, _ = circuit.locations[index]
        here = [flips[qubit] for qubit in qubits]
        if lists_faults:
            of_letters = [0]
            for x, z in here:
                of_letters = [effect ^ more for effect in of_letters for more in (0, x, x ^ z, z)]
            for number, letters in _faults_on(len(qubits)):
                faults[of_letters[number]] = index, qubits, letters
        if name in _BASES:
            random |= _effect(_BASES[name], here)
            if "R" in name:
                here[0][:] = 0, 0
            if record is not None:
                faults[misread[record]] = index, qubits, ""
                here[0][0] ^= misread[record] * (_BASES[name] != "X")
                here[0][1] ^= misread[record] * (_BASES[name] != "Z")
        elif record is not None:
            misread[record] ^= _effect(name, here)
        else:
            for qubit, images in zip(qubits, _images(name), strict=True):
                flips[qubit] = [_effect(image, here) for image in images]
    for qubit, (x, z) in flips.items():
        faults[x], random = (-1, (qubit,), "X"), random | z
    faults.pop(0, None)
    return Effects({effect: Fault(*fault) for effect, fault in faults.items()}, random)


def describe(fault: Fault, steps: Sequence[Location], places: Sequence[str]) -> str:
    """The fault and its place, in words."""
    if fault.after < 0:
        return f"qubit {fault.qubits[0]} starts in |1>"
    where = places[fault.after] if places else f"step {fault.after + 1}"
    place = f"{where} ({steps[fault.after]})"
    if not fault.letters:
        return f"{place} gives the wrong outcome"
    paulis = (f"{letter} on qubit {q}" for letter, q in zip(fault.letters, fault.qubits, strict=True) if letter != "_")
    return f"{' and '.join(paulis)} after {place}"


def _gate(name: str, targets: Sequence[stim.GateTarget], records: int) -> Location:
    """A gate, or the Pauli that a measurement's outcome controls."""
    qubits = tuple(target.value for target in targets if target.is_qubit_target)
    if len(qubits) == len(targets):
        return Location(name, qubits)
    (control, *more) = (target for target in targets if not target.is_qubit_target)
    allowed = ("CX", "CY", "CZ") if control is targets[0] else ("XCZ", "YCZ", "CZ")
    if more or name not in allowed or not control.is_measurement_record_target or records + control.value < 0:
        raise InputError(f"a gate {name} has a classical control that is not an earlier measurement.")
    return Location(name.replace("CZ", "").replace("C", "") or "Z", qubits, records + control.value)


def _effect(letters: str, flips: Sequence[Sequence[int]]) -> int:
    effect = 0
    for letter, (x, z) in zip(letters, flips, strict=True):
        if letter != "_":
            effect ^= x if letter == "X" else z if letter == "Z" else x ^ z
    return effect


@cache
def _faults_on(width: int) -> list[tuple[int, str]]:
    """With their numbers in base 4. Heaviest first, so that of the faults with one effect, a light one is kept."""
    paulis: Iterator[str] = map("".join, product("_XYZ", repeat=width))
    return sorted(enumerate(paulis), key=lambda pauli: (pauli[1].count("_"), -pauli[1].count("Y")))[:-1]


@cache
def _images(name: str) -> list[tuple[str, str]]:
    """What X and Z on each of a gate's qubits become, without signs."""
    tableau = stim.Tableau.from_named_gate(name)
    return [(str(tableau.x_output(q))[1:], str(tableau.z_output(q))[1:]) for q in range(len(tableau))]
