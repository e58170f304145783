"""What back ends, the noise model, the decoders and the pictures are given."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from qcompile.codes.code import Code
from qcompile.errors import InputError, quoted
from qcompile.hardware.device import Device
from qcompile.ir.body import Barrier, Measure, RecordParity, Repeat, Reset, Step, check_size, qubits_of, unrolled
from qcompile.ir.circuit import Circuit
from qcompile.ir.rotation import Rotation

__all__ = ["Barrier", "Measure", "Program", "RecordParity", "Repeat", "Reset", "Step"]


class _Derived(tuple[Any, ...]):
    """A value that other fields gave. The mark lets `dataclasses.replace` derive it anew from the changed ones."""


@dataclass(frozen=True)
class Program:
    """A circuit on a device's qubits, the role of each wire, and its measurements.

    There are two forms. `circuit`, `barrier` and `measured` describe a unitary circuit that is measured once, at its
    end, and whose layers are left to the scheduler; they give `body`. `Program.from_body` makes a program with
    rounds, which keeps the layers that it states, and whose `circuit` is empty.

    Attributes:
        qubits: Every qubit that matters, idle ones included, in ascending order.
        measured: Bit i of the outcome is the Z measurement of `measured[i]`. Any flags come last.
        name: The user's text; a back end must escape it.
        zero_wires: The qubits that are promised to start in |0>. Native gates may rely on it.
        barrier: If set, the state after this many gates must be kept: no gate may be merged or moved across.
        roles: The wires of each role of the encoder, such as `inputs`, `outputs` and `flags`. Later releases may add
            roles, so write them all without knowing their kinds.
        code: The code, with the logical operators that the encoder realizes.
        state: Empty, or for each logical qubit the state that the encoder fixes, or `.` for an input.
        checks: Sets of flags whose outcomes have even parity when nothing fails.
        order: The order of fault tolerance; 0 for a plain circuit.
        kind: Whether the circuit is the encoder itself, its inverse, an experiment around it, a memory experiment
            or a user's own circuit.
        prepare: For an experiment, the state that is put on each input, or `.` if it is left alone.
        basis: For an experiment, how it ends: `z`, `x`, `y`, a logical word, `undo`, or None if no code qubit is
            measured.
        bases: For `y` or a word, the letter in which each code qubit is measured.
        member: In a batch, the name of this circuit.
        rotations: Inputs that are first put into a state which no Clifford gate makes. They are no `zero_wires`.
        body: The steps, in order.
        detectors: Parities of records that have a known value when nothing fails; the checks, if none are stated.
        observables: Likewise, the parities that hold the logical values.
        decouple: Whether waiting qubits get echo pulses. None leaves it to the chip and the format.
        rounds: For a memory, its rounds of error correction; else 0.
        detector_rounds: For each detector, the round that completes it, from 1; the last measurement of the code is
            one more. 0 marks a check of flags. If none are stated, each layer that measures counts as a round.
        postselect: A shot is discarded if a detector of this round or an earlier one fires, and so always on a flag.
    """

    circuit: Circuit
    device: Device
    qubits: tuple[int, ...]
    measured: tuple[int, ...] = ()
    name: str = ""
    zero_wires: tuple[int, ...] = ()
    barrier: int | None = None
    roles: Mapping[str, tuple[int, ...]] = field(default_factory=dict, hash=False)
    code: Code | None = None
    state: tuple[str, ...] = ()
    checks: tuple[tuple[int, ...], ...] = ()
    order: int = 0
    kind: Literal["encoder", "decoder", "experiment", "memory", "placed"] = "encoder"
    prepare: tuple[str, ...] = ()
    basis: str | None = None
    body: tuple[Step, ...] = ()
    detectors: tuple[RecordParity, ...] = ()
    observables: tuple[RecordParity, ...] = ()
    rounds: int = 0
    detector_rounds: tuple[int, ...] = ()
    postselect: int = 0
    decouple: bool | None = None
    bases: str = ""
    member: str = ""
    rotations: tuple[Rotation, ...] = ()

    def __post_init__(self) -> None:
        if rotated := {rotation.qubit for rotation in self.rotations}:
            vars(self)["zero_wires"] = tuple(qubit for qubit in self.zero_wires if qubit not in rotated)
        if not self.body or isinstance(self.body, _Derived):
            cut = self.barrier
            gates = (self.circuit,) if cut is None else (self.circuit[:cut], Barrier(), self.circuit[cut:])
            vars(self)["body"] = _Derived((*gates, Measure(self.measured)) if self.measured else gates)
        if not self.detectors or isinstance(self.detectors, _Derived):
            record = {qubit: bit for bit, qubit in enumerate(self.measured)} if self.checks else {}
            read = (check for check in self.checks if all(flag in record for flag in check))
            vars(self)["detectors"] = _Derived(RecordParity(tuple(record[flag] for flag in check)) for check in read)

    @classmethod
    def from_body(cls, body: Iterable[Step], device: Device, *, qubits: Iterable[int] = (), **fields: Any) -> Program:
        """A program with rounds. All its qubits start in |0>, and `measured` is the qubit behind each record.

        Args:
            qubits: Any that matter although no step touches them.
            fields: The other fields, such as `detectors`, `observables`, `name` and `kind`.

        >>> rounds = Repeat(2, (Circuit.parse("CX 0 1"), Barrier(), Measure((1,)), Barrier()))
        >>> Program.from_body([rounds, Measure((0,))], Device(num_qubits=2)).measured
        (1, 1, 0)
        """
        steps = tuple(body) or (Circuit(),)
        check_size(steps)
        used = tuple(sorted(qubits_of(steps).union(qubits)))
        measured = tuple(qubit for step in unrolled(steps) if isinstance(step, Measure) for qubit in step.qubits)
        parities = (*fields.get("detectors", ()), *fields.get("observables", ()))
        if any(not 0 <= record < len(measured) for parity in parities for record in parity.records):
            raise InputError(f"a detector or an observable names a record outside the program's {len(measured)}.")
        defaults: dict[str, Any] = {"zero_wires": used, "kind": "placed"}
        return cls(Circuit(), device, used, measured, body=steps, **defaults | fields)

    def with_decoupling(self, decouple: bool | None) -> Program:
        """The program with or without echo pulses; for None, as it is."""
        if not isinstance(decouple, bool | None):
            raise InputError(f"decouple must be True, False or None, not {quoted(decouple)}.")
        return self if decouple is None else replace(self, decouple=decouple)

    @property
    def has_rounds(self) -> bool:
        """Whether the body is stated, with its own layers, and not given by `circuit`."""
        return not isinstance(self.body, _Derived)
