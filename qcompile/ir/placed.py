"""A user's circuit with rounds, laid unchanged on a chip."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qcompile.errors import InputError, VerificationError
from qcompile.hardware.device import Device
from qcompile.ir.body import Barrier, Repeat, Step
from qcompile.ir.circuit import CONTROLLED_PAULIS, Circuit, Gate
from qcompile.ir.mid_circuit import needs_of
from qcompile.ir.program import Program
from qcompile.ir.result import FORMAT, Result

if TYPE_CHECKING:
    from qcompile.distance import Distance

_GATE_OF_LETTERS = {letters: name for name, letters in CONTROLLED_PAULIS.items()}


@dataclass(frozen=True, repr=False)
class PlacedCircuit(Result):
    """A circuit with measurements, resets, repeats, detectors and observables, on a chip. `place_circuit` makes it.

    Attributes:
        circuit: Stim text on the device's qubits, without noise.
        placement: The device's qubit for each qubit of the circuit that was given.
        name: What it is called: by default, the name of its file.
    """

    circuit: str
    device: Device
    placement: Mapping[int, int] = field(hash=False)
    name: str = ""

    @cached_property
    def distance(self) -> Distance | None:
        """The fewest faults that flip an observable and fire no detector: at least `lower`, and at most `upper`.

        None if no faults can do that. Raises InputError if the circuit is too long for a proof.
        """
        from qcompile.distance import circuit_distance
        from qcompile.ir.stim_form import to_stim

        self.verify()
        return circuit_distance(to_stim(self._program))

    def program(self) -> Program:
        """The circuit as back ends take it."""
        return self._program

    def verify(self) -> None:
        """Raise VerificationError unless the chip can run it, and every detector and observable has a certain value."""
        from qcompile.ir.stim_form import check_parities

        if "_is_verified" not in vars(self):
            if sorted(self.placement.values()) != list(self._program.qubits):
                raise VerificationError("the placement does not name each qubit of the circuit once.")
            check_on_chip(self._program)
            check_parities(self._program)
            vars(self)["_is_verified"] = True

    def to_dict(self) -> dict[str, Any]:
        """The content of the result JSON."""
        return {
            "format": FORMAT,
            "version": 2,
            "placed": {"name": self.name, "qubits": [list(pair) for pair in sorted(self.placement.items())]},
            "circuit": self.circuit,
            "device": self.device.to_dict(),
        }

    @cached_property
    def _program(self) -> Program:
        from qcompile.ir.stim_parsing import parse_stim
        from qcompile.ir.stim_reading import read_parts

        parts = read_parts(parse_stim(self.circuit, '"circuit"'))
        if parts.notices:
            raise InputError('"circuit" holds noise, or a gate that no result has. Restore it, or place it again.')
        return parts.program(self.device, name=self.name)

    def __repr__(self) -> str:
        return f"<PlacedCircuit of {len(self.placement)} qubits on {self.device.name}>"


def two_qubit_gates(body: Iterable[Step], passes: int = 1) -> Iterator[tuple[Gate, int]]:
    """Each two-qubit gate as it is listed, with the number of times that it runs."""
    for step in body:
        if isinstance(step, Repeat):
            yield from two_qubit_gates(step.body, passes * step.count)
        elif isinstance(step, Circuit):
            yield from ((gate, passes) for gate in step if len(gate.qubits) == 2)


def check_on_chip(program: Program) -> None:
    """Raise VerificationError unless the program keeps to its device's working qubits, couplers and abilities."""
    device = program.device
    for qubit in program.qubits:
        if not device.works(qubit):
            raise VerificationError(f"qubit {qubit} is not a working qubit of {device.name}.")
    for gate, _ in two_qubit_gates(program.body):
        if not device.allows(*gate.qubits):
            reason = "runs against a one-way" if device.allows(*gate.qubits[::-1]) else "is not on a working"
            raise VerificationError(f"the gate {gate} {reason} coupler of {device.name}.")
    try:
        device.require_mid_circuit(**needs_of(program)._asdict())
    except InputError as error:
        raise VerificationError(str(error)) from None


def moved(program: Program, place: Mapping[int, int], device: Device) -> Program:
    """The same program on other qubits. On a one-way coupler, a gate may be spelt from its other end: CX as XCZ."""

    def spelt(gate: Gate) -> Gate:
        if len(gate.qubits) == 1 or device.allows(*gate.qubits):
            return gate
        name = _GATE_OF_LETTERS[CONTROLLED_PAULIS[gate.name][::-1]] if gate.name != "SWAP" else gate.name
        return Gate(name, gate.qubits[::-1])

    def move(step: Step) -> Step:
        if isinstance(step, Repeat):
            return Repeat(step.count, tuple(map(move, step.body)))
        if isinstance(step, Circuit):
            return Circuit(map(spelt, step.relabelled(place)))
        return step if isinstance(step, Barrier) else replace(step, qubits=tuple(place[q] for q in step.qubits))

    parities: dict[str, Any] = {"detectors": program.detectors, "observables": program.observables}
    return Program.from_body(map(move, program.body), device, name=program.name, **parities)
