"""The baseline of an experiment: the same state on bare qubits, one for each logical qubit.

Bare qubits are a code without stabilizers, whose encoder has nothing to do. So an ordinary `Experiment` describes them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations
from typing import Any

import stim

from qcompile.algebra.gf2 import set_bits
from qcompile.codes.code import Code
from qcompile.codes.fixing import EIGENSTATES, OPEN, is_entangled
from qcompile.errors import InputError, VerificationError, quoted
from qcompile.experiments.experiment import Experiment
from qcompile.experiments.memory import Memory
from qcompile.experiments.readout import logicals_with_values, one_letter
from qcompile.experiments.settings import turns_onto_z
from qcompile.hardware.device import Device
from qcompile.ir.body import MOST_OPERATIONS, Barrier, Measure, RecordParity, Step, Wait
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.program import Program
from qcompile.ir.result import Result
from qcompile.noise.model import NoiseModel

BARE = "bare-"
"""Ahead of an experiment's name, this names its twin on bare qubits."""

_LONGEST_WAIT = 1e6
"""Seconds."""


@dataclass(frozen=True, repr=False)
class BareMemory(Result):
    """An experiment on bare qubits that wait between their preparation and their measurement.

    Attributes:
        rounds: Those of the memory that lasts as long. With echo pulses, each gets an echo.
    """

    experiment: Experiment
    seconds: float
    rounds: int

    @property
    def device(self) -> Device:
        return self.experiment.encoder.device

    def program(self) -> Program:
        return self._program

    def verify(self) -> None:
        from qcompile.ir.stim_form import check_parities

        self.experiment.verify()
        check_parities(self._program)

    def to_dict(self) -> dict[str, Any]:
        return self.experiment.to_dict() | {"version": 2, "wait": {"seconds": self.seconds, "rounds": self.rounds}}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> BareMemory:
        """Read what `to_dict` gives."""
        wait, experiment = data["wait"], Experiment.from_dict(data)
        has_keys = isinstance(wait, dict) and wait.keys() == {"seconds", "rounds"}
        seconds, rounds = (wait["seconds"], wait["rounds"]) if has_keys else (0.0, 0)
        is_time = type(seconds) in (int, float) and 0 <= seconds < _LONGEST_WAIT
        if not (is_time and type(rounds) is int and 0 < rounds <= MOST_OPERATIONS):
            raise InputError(f'"wait" must hold its "seconds" and a whole number of "rounds"; it is {quoted(wait)}.')
        encoder = experiment.encoder
        is_bare = encoder.code.n == len(encoder.inputs) and not len(encoder.circuit)
        if not (is_bare and experiment.bases and OPEN not in experiment.prepare):
            raise InputError('"wait" belongs to an experiment that prepares and measures bare qubits.')
        check_can_wait(encoder.device)
        return cls(experiment, seconds, rounds)

    def __repr__(self) -> str:
        return f"<Bare qubits {self.experiment.measured} of {self.device.name}, which wait {self.seconds:.3g} s>"

    @cached_property
    def _program(self) -> Program:
        experiment, at_once = self.experiment, self.experiment.program()
        code, qubits, states = experiment.encoder.code, experiment.measured, experiment.prepare
        ending = turns_onto_z(qubits, experiment.bases)
        start = at_once.circuit[: len(at_once.circuit) - len(ending)]
        body: list[Step] = [start, Wait(qubits, self.seconds, self.rounds), Barrier(), ending, Measure(qubits)]
        observables = []
        for logical in logicals_with_values(code, states, experiment.measure or "", experiment.bases):
            ones = sum(EIGENSTATES.get(states[qubit], ("", 0))[1] for qubit in set_bits(logical.bits))
            observables.append(RecordParity(tuple(set_bits(logical.bits)), ones % 2))
        same = {key: getattr(at_once, key) for key in ("name", "code", "prepare", "basis", "bases", "rotations")}
        fields: dict[str, Any] = {"kind": "memory", "roles": {"outputs": qubits}, "rounds": self.rounds} | same
        return Program.from_body(body, self.device, observables=tuple(observables), **fields)


def check_can_wait(device: Device) -> None:
    """Raise InputError unless it is known how long a memory lasts on this chip, and which qubit is the best."""
    from qcompile.noise.rounds import understates_waiting

    if understates_waiting(device):
        raise InputError(
            f"a bare qubit has to wait as long as the memory, and {device.name} does not say how long its gates and "
            "readouts last. Do without the baseline, or give 'durations' its 'two_qubit' and 'readout' in the "
            "device's file."
        )
    if not (any(device.t1) or any(device.t2)):
        raise InputError(
            f"{device.name} states neither T1 nor T2, so its best bare qubit is not known. "
            "Do without the baseline, or add 't1' and 't2' to the device's file."
        )


def check_states(states: Sequence[str]) -> None:
    """Raise InputError unless bare qubits can hold this logical state."""
    if not states or OPEN in states:
        raise InputError("a baseline needs a logical qubit, and a state for each. Give them with --prepare.")
    if is_entangled(states) and len(states) > 2:
        raise InputError(
            f"a baseline is a product state or one pair of qubits, and this one entangles {len(states)}. Leave it out."
        )


def bare_twins(results: Mapping[str, Result]) -> dict[str, Result]:
    """The twin of each result, under its name."""
    # A fit over several numbers of rounds takes the ends out, so a qubit's readout then does not count against it.
    is_fitted = len({result.rounds for result in results.values() if isinstance(result, Memory)}) > 1
    twins: dict[str, Result] = {}
    for name, result in results.items():
        if isinstance(result, Memory):
            twins[BARE + name] = _beside_memory(result, is_fitted)
        elif isinstance(result, Experiment) and result.measure:
            twins[BARE + name] = _beside_experiment(result)
        else:
            raise InputError(
                "a baseline repeats a memory, or an experiment that prepares and measures a logical state, and this "
                "result is neither. For an encoder, add --measure."
            )
    return twins


def check_twin(name: str, result: Result, twin: Result) -> None:
    """Raise VerificationError unless the twin has the same state and measurement on bare qubits, for as long."""
    bare = twin.experiment if isinstance(twin, BareMemory) else twin
    fits = isinstance(bare, Experiment) and bare.encoder.code.n == bare.encoder.code.k
    if isinstance(result, Memory) and isinstance(twin, BareMemory):
        fits &= (twin.experiment.prepare, twin.experiment.measure) == (result.prepare, _ending(result))
        fits &= twin.rounds == result.rounds and math.isclose(twin.seconds, _seconds(result), rel_tol=0.01)
    elif isinstance(result, Experiment) and isinstance(twin, Experiment):
        fits &= (twin.logical_states, twin.measure) == (result.logical_states, result.measure)
    else:
        fits = False
    if not fits:
        raise VerificationError(f"{BARE}{name} does not repeat {name} on bare qubits: in state, basis and time.")


def check_comparable(results: Mapping[str, Result]) -> None:
    """Raise InputError unless each experiment has a logical error, and its twin has one of the same operators."""

    def certain(experiment: Experiment) -> set[str]:
        return {logical.name for logical in experiment.readout.logicals if logical.ideal is not None}

    for name, own in results.items():
        twin = results.get(BARE + name)
        if not (isinstance(own, Experiment) and isinstance(twin, Experiment)):
            continue
        if not certain(own) or certain(own) != certain(twin):
            raise InputError(
                f"--measure {own.measure} gives no logical error of the state {','.join(own.logical_states)} that "
                "bare qubits could be held against. Use --measure tomography, which compares fidelities."
            )


def _beside_memory(memory: Memory, is_fitted: bool) -> BareMemory:
    from qcompile.experiments.memory.prediction import bare_lifetime

    device, model, seconds = memory.device, NoiseModel(memory.device), _seconds(memory)

    def error(qubit: int) -> float:
        lifetime = bare_lifetime(device, qubit)
        return seconds / lifetime / 2 + model.qubit(qubit).readout * (not is_fitted) if lifetime else math.inf

    encoder = _without_gates(sorted(memory.cycle.wires, key=error)[: memory.code.k], device)
    return BareMemory(Experiment(encoder, memory.prepare, _ending(memory)), seconds, memory.rounds)


def _beside_experiment(experiment: Experiment) -> Experiment:
    device, states, used = experiment.encoder.device, experiment.logical_states, experiment.encoder.qubits
    check_states(states)
    model = NoiseModel(device)
    errors = {qubit: model.qubit(qubit).readout + model.qubit(qubit).pulse for qubit in used}
    if not is_entangled(states):
        encoder = _without_gates(sorted(used, key=errors.__getitem__)[: len(states)], device)
        return Experiment(encoder, states, experiment.measure)
    pairs = [pair for pair in permutations(used, 2) if device.allows(*pair)]
    if not pairs:
        raise InputError("a bare pair needs a coupler, and this circuit's qubits have none. Leave out the baseline.")
    pair = min(pairs, key=lambda pair: model.gate(*pair) + errors[pair[0]] + errors[pair[1]])
    tableau = stim.Tableau.from_stabilizers([stim.PauliString(word) for word in states])
    # A graph state takes one CZ at most. Stim begins it with resets into |+>.
    text = str(tableau.to_circuit("graph_state")).replace("RX", "H").replace("TICK", "")
    circuit = Circuit.parse(text).relabelled(dict(enumerate(pair)))
    encoder = replace(_without_gates(pair, device), circuit=circuit, inputs=(), state=states)
    return Experiment(encoder, None, experiment.measure)


def _without_gates(qubits: Sequence[int], device: Device) -> Encoder:
    count = len(qubits)
    x, z = ([one_letter(count, qubit, letter) for qubit in range(count)] for letter in "XZ")
    code = Code(["I" * count], logical_x=x, logical_z=z, name="bare")
    return Encoder(code, Circuit(), tuple(qubits), tuple(qubits), device=device)


def _ending(memory: Memory) -> str:
    """Undoing the encoder reads each logical qubit in the basis of its state."""
    return "".join(EIGENSTATES[state][0] for state in memory.prepare) if memory.measure == "undo" else memory.measure


def _seconds(memory: Memory) -> float:
    """From the memory's first gate to the start of its last readout."""
    from qcompile.noise.rounds import duration

    check_can_wait(memory.device)
    whole = duration(memory.program().body, memory.device) or 0.0
    return max(0.0, round(whole - (duration([Measure(memory.outputs)], memory.device) or 0.0), 12))
