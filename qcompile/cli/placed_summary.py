"""A user's circuit with rounds, told to a person."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile.cli.terminal import Fact
from qcompile.distance import circuit_distance, describe_failure, with_every_fault
from qcompile.errors import InputError
from qcompile.ir.body import layers_of
from qcompile.ir.placed import PlacedCircuit, two_qubit_gates
from qcompile.ir.program import Program
from qcompile.ir.stim_form import to_stim
from qcompile.noise.model import LEFT_OUT, noise_model
from qcompile.noise.round_weights import program_weights
from qcompile.noise.rounds import duration, understates_waiting

_MOST_QUBITS, _MOST_FAULTS = 200, 48


def placed_title(placed: PlacedCircuit) -> str:
    return f"Verified placed circuit {placed.name}{' ' * bool(placed.name)}on {placed.device.name}"


def placed_facts(placed: PlacedCircuit) -> Iterator[Fact]:
    program, device = placed.program(), placed.device
    yield from circuit_facts(program)
    if seconds := duration(program.body, device):
        yield "duration", f"{seconds * 1e6:,.3f} µs"
    if device.has_calibration:
        yield from _noise(program)
    if device.withdrawn:
        yield "chip", "withdrawn by its provider, so it takes no more jobs"
    places = sorted(placed.placement.items())
    shown = [f"{own}->{q}" + f" ({device.label(q)})" * (device.label(q) != str(q)) for own, q in places[:_MOST_QUBITS]]
    more = f" and {len(places) - len(shown)} more (--format json has them all)" * (len(places) > len(shown))
    yield "placement", f"your qubit -> the chip's: {', '.join(shown)}{more}"


def circuit_facts(program: Program) -> Iterator[Fact]:
    """What holds on any chip: the distance, a lightest failure, and the size."""
    yield from _distance(program)
    gates = sum(gate.cnot_cost * times for gate, times in two_qubit_gates(program.body))
    layers = sum(1 for _ in layers_of(program.body))
    yield "size", f"{len(program.qubits)} qubits, {layers:,} layers, {gates:,} two-qubit gates"
    parities = f"{len(program.detectors):,} detector(s) and {len(program.observables)} observable(s)"
    yield "records", f"{len(program.measured):,}, with {parities}, none left to chance"


def _distance(program: Program) -> Iterator[Fact]:
    circuit = to_stim(program)
    try:
        distance = circuit_distance(circuit)
    except InputError as error:
        yield "distance", f"not proven: {error}"
        return
    if distance is None:
        why = "no faults flip an observable unseen" if program.observables else "the circuit has no observable"
        yield "distance", f"none: {why}"
        return
    yield "distance", f"{distance}: the fewest faults that flip an observable and fire no detector"
    faults = describe_failure(with_every_fault(circuit), distance.failure)
    label = "lightest failure" if distance.exact else "lightest found"
    yield from (("" if index else label, fault) for index, fault in enumerate(faults[:_MOST_FAULTS]))
    if len(faults) > _MOST_FAULTS:
        yield "", f"and {len(faults) - _MOST_FAULTS} more"


def _noise(program: Program) -> Iterator[Fact]:
    model, weights = noise_model(program.device), program_weights(program)
    if program.detectors or program.observables:
        faults = f"{weights.price(model):.2g} a shot that a detector or an observable feels"
        yield "expected faults", f"{faults}, by a model without {LEFT_OUT}. `qcompile simulate` gives the logical error"
    if understates_waiting(program.device):
        yield "waiting", "understated, since the chip does not say how long a readout takes"
    if model.missing:
        yield "not calibrated", f"{', '.join(model.missing)}: their noise is left out, so the prediction is too good"
    if filled_in := model.filled_in(program.qubits, weights.pairs):
        yield "filled in", f"{', '.join(filled_in)}: the chip's median stands in for some missing entries"
