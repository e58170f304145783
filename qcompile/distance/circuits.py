"""From a Stim circuit to the faults that it can have, and from a failure back to places in the circuit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

import stim

from qcompile.distance.symptoms import Symptom, write_symptoms

_CHANCE = 0.001
"""Any chance will do: a distance only counts faults."""


def with_every_fault(circuit: stim.Circuit) -> stim.Circuit:
    """The circuit with every fault in place of its own noise.

    A fault is any Pauli on one qubit at any time, any Pauli on both qubits of a gate, or one wrong outcome. One-qubit
    gates only turn a Pauli into another, so they need no noise of their own.
    """
    start = f"DEPOLARIZE1({_CHANCE}) {' '.join(map(str, range(circuit.num_qubits)))}"
    return stim.Circuit("\n".join(_noisy_lines(circuit.without_noise().without_tags(), start)))


def _noisy_lines(circuit: stim.Circuit, waiting: str = "") -> Iterator[str]:
    """Noise waits until the one-qubit gates that follow have run, so that a fault is told as at the end of a layer."""
    for op in circuit:
        if isinstance(op, stim.CircuitRepeatBlock):
            yield from (waiting, f"REPEAT {op.repeat_count} {{", *_noisy_lines(op.body_copy()), "}")
            waiting = ""
        elif (kind := stim.gate_data(op.name)).is_unitary and kind.is_single_qubit_gate:
            yield str(op)
        else:
            for line, noise in _with_noise(op):
                yield from (waiting, line)
                waiting = noise
    yield waiting


def _with_noise(op: stim.CircuitInstruction) -> Iterator[tuple[str, str]]:
    """The instruction and the noise after it; in parts if it uses a qubit twice, since a fault can fall between."""
    kind = stim.gate_data(op.name)
    if kind.is_unitary and kind.is_two_qubit_gate:
        head, width = op.name, 2
    elif kind.is_single_qubit_gate and (kind.is_reset or kind.produces_measurements) and op.name != "MPAD":
        head, width = f"{op.name}({_CHANCE})" if kind.produces_measurements else op.name, 1
    elif kind.is_unitary or kind.produces_measurements:
        raise ValueError(f"{op.name} has no faults of its own here; write it with simpler instructions.")
    else:
        yield str(op), ""
        return
    words = str(op).split()[1:]
    stride = len(words) if len({word.lstrip("!") for word in words}) == len(words) else width
    for start in range(0, len(words), stride or 1):
        targets = " ".join(words[start : start + stride])
        yield f"{head} {targets}", f"DEPOLARIZE{width}({_CHANCE}) {targets.replace('!', '')}"


def detectors_by_place(model: stim.DetectorErrorModel) -> list[int]:
    """For each detector, a number that it shares with those whose coordinates differ only in the last, the time."""
    numbers: dict[object, int] = {}
    places = (tuple(at[:-1]) or detector for detector, at in sorted(model.get_detector_coordinates().items()))
    return [numbers.setdefault(place, len(numbers)) for place in places]


def describe_failure(noisy: stim.Circuit, failure: Iterable[Symptom], name: Callable[[int], str] = str) -> list[str]:
    """A line for each fault of a failure of this circuit, in the order of time. Layers are counted by TICKs, from 0."""
    explained = noisy.explain_detector_error_model_errors(dem_filter=write_symptoms(failure))
    places = [min(error.circuit_error_locations, key=_plainness) for error in explained]
    return [_describe(place, name) for place in sorted(places, key=lambda place: place.tick_offset)]


def _plainness(place: stim.CircuitErrorLocation) -> tuple[int, int, int]:
    paulis = [each.gate_target for each in place.flipped_pauli_product]
    return len(paulis), sum(target.is_y_target for target in paulis), place.tick_offset


def _describe(place: stim.CircuitErrorLocation, name: Callable[[int], str]) -> str:
    paulis = [each.gate_target for each in place.flipped_pauli_product]
    parts = [f"{target.pauli_type} on qubit {name(target.value)}" for target in paulis]
    if place.flipped_measurement is not None:
        parts += [f"a wrong outcome of qubit {name(t.gate_target.value)}" for t in place.flipped_measurement.observable]
    return f"layer {place.tick_offset}: {' and '.join(parts)}"
