"""What each qubit of a result is for, as the picture of its chip shows it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from qcompile.hardware.device import Device
from qcompile.ir.body import Step
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.placed import PlacedCircuit, two_qubit_gates
from qcompile.ir.program import Program


@dataclass(frozen=True)
class Roles:
    """A qubit in use that has no other mark is borrowed.

    Attributes:
        uses: For each coupler, its lower qubit first, the number of gates on it.
        discs, squares: The qubits that hold data, and those that check it, each with the words in its mark.
        meanings: What the key says of a disc, of a square and of a coupler.
        square_sample: The words in the key's square.
    """

    device: Device
    qubits: tuple[int, ...]
    uses: Counter[tuple[int, int]]
    discs: Mapping[int, str]
    squares: Mapping[int, str]
    meanings: tuple[str, str, str]
    square_sample: str = ""
    inputs: tuple[int, ...] = ()
    gauge_inputs: tuple[int, ...] = ()

    @property
    def borrowed(self) -> list[int]:
        return [qubit for qubit in self.qubits if qubit not in self.discs and qubit not in self.squares]


def encoder_roles(encoder: Encoder, circuit: Circuit) -> Roles:
    """The encoder's roles, with the couplers that the circuit uses."""
    flags = {qubit: f"f{index}" for index, qubit in enumerate(encoder.flags)}
    meanings = ("code qubit j", "flag i, measured", "coupler used n times")
    marks = _numbered(encoder.outputs), flags, meanings, "fi"
    return Roles(encoder.device, encoder.qubits, _uses([circuit]), *marks, encoder.inputs, encoder.gauge_inputs)


def cycle_roles(cycle: Program, outputs: tuple[int, ...]) -> Roles:
    """The roles in a memory's cycle."""
    spares = dict.fromkeys(set(cycle.measured).difference(outputs), "")
    meanings = ("code qubit j, between cycles", "spare qubit, measured in each cycle", "coupler used n times a cycle")
    return Roles(cycle.device, cycle.qubits, _uses(cycle.body), _numbered(outputs), spares, meanings)


def placed_roles(placed: PlacedCircuit) -> Roles:
    """A user's circuit does not state roles. Its ancillas are known by being measured again and again."""
    program = placed.program()
    readings, own = Counter(program.measured), {qubit: str(own) for own, qubit in placed.placement.items()}
    discs, squares = ({q: own[q] for q in own if (readings[q] > 1) == again} for again in (False, True))
    meanings = ("your qubit j", "your qubit j, measured more than once", "coupler used n times")
    return Roles(program.device, program.qubits, _uses(program.body), discs, squares, meanings, "j")


def _numbered(qubits: Iterable[int]) -> dict[int, str]:
    return {qubit: str(index) for index, qubit in enumerate(qubits)}


def _uses(body: Iterable[Step]) -> Counter[tuple[int, int]]:
    uses: Counter[tuple[int, int]] = Counter()
    for gate, times in two_qubit_gates(body):
        uses[min(gate.qubits), max(gate.qubits)] += gate.cnot_cost * times
    return uses
