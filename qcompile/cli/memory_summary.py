"""A memory, told to a person."""

from __future__ import annotations

from collections.abc import Iterator

from qcompile._support.numbers import time_text, with_error
from qcompile.cli.facts import logical_facts, qubit_list
from qcompile.cli.terminal import Fact
from qcompile.codes.code import Code
from qcompile.errors import InputError
from qcompile.experiments.memory import Memory
from qcompile.experiments.memory.prediction import round_seconds
from qcompile.noise.even import EVEN_ERROR
from qcompile.noise.model import LEFT_OUT, noise_model

_SAMPLING_SECONDS = {"fast": 2.0, "normal": 5.0, "high": 10.0}
"""For the prediction, by the effort of the search."""
_FOR_RARE_FAILURES = 4
"""Times as long above distance 3, where failures are rarer, decoding is slower and the search takes minutes."""
_UNDER_A_LIMIT = 0.8


def memory_title(memory: Memory) -> str:
    code = memory.code
    return f"Verified memory for {code.name}{' ' * bool(code.name)}{code.label} on {memory.device.name}"


def memory_facts(memory: Memory, given: Code | None, *, predicting: bool) -> Iterator[Fact]:
    """The answer first. The prediction takes a few seconds of sampling, so it can be left out."""
    device = memory.device
    yield "distance", _distance(memory)
    if predicting:
        yield from _prediction(memory)
    yield from _cycle(memory)
    yield from _experiment(memory)
    if device.withdrawn:
        yield "chip", "withdrawn by its provider, so it takes no more jobs"
    yield "outputs", qubit_list(memory.outputs, device)
    if memory.spares:
        yield "spare qubits", qubit_list(memory.spares, device)
    if others := sorted(set(memory.program().qubits).difference(memory.cycle.wires)):
        yield "borrowed", f"{qubit_list(others, device)}; only at the start and the end"
    if any(device.label(qubit) != str(qubit) for qubit in memory.cycle.wires):
        yield "qubit names", "our index, then in brackets the vendor's name where it differs"
    yield from logical_facts(memory.code, given)


def _distance(memory: Memory) -> str:
    kept, own = memory.distance, memory.code.distance()
    text = f"{kept}, proven" if kept.exact else str(kept)
    if kept.upper < own.lower:
        text += f"; the code has {own}" if own.is_exact else f"; the code has at least {own.lower}"
    if memory.starts_transversally and memory.measure in ("x", "z"):
        return text + ", with the preparation and the last measurement" * (kept.upper >= own.lower)
    if memory.preparation and memory.measure in ("x", "z"):
        return f"{text}, for the rounds. The flagged preparation has an order of its own"
    return f"{text}. That is for the rounds alone: one fault at the start or the end can change the state"


def _prediction(memory: Memory) -> Iterator[Fact]:
    device, seconds, figures = memory.device, round_seconds(memory), None
    try:
        figures = memory.predict(seconds=_sampling_seconds(memory))
    except InputError as error:
        yield "error per round", f"not predicted: {error}"
    else:
        value = with_error(figures.error_per_round, figures.error_bar)
        if figures.is_bound:
            value = f"below {figures.error_per_round:.1e} (hardly a failure in {figures.shots:,} shots)"
        each = " for each logical qubit" * (memory.code.k > 1)
        yield "error per round", f"{value}{each}, predicted for 0 and + without the ends, by {figures.decoder}"
    if seconds:
        yield "round length", time_text(seconds)
    if figures and figures.lifetime:
        best, bare = figures.best_qubit, figures.best_qubit_lifetime
        beside = (
            "" if best is None or not bare else f", beside {time_text(bare)} for its best qubit, {device.label(best)}"
        )
        yield "logical lifetime", f"{'over ' * figures.is_bound}{time_text(figures.lifetime)}{beside}"
    yield from _caveats(memory, is_timed=bool(seconds))


def _sampling_seconds(memory: Memory) -> float:
    options = memory.history.options
    if memory.history.stopped_by or options.get("time_limit"):
        return _UNDER_A_LIMIT
    seconds = _SAMPLING_SECONDS.get(str(options.get("effort")), _SAMPLING_SECONDS["normal"])
    return seconds * (_FOR_RARE_FAILURES if memory.distance.lower > 3 else 1)


def _caveats(memory: Memory, *, is_timed: bool) -> Iterator[Fact]:
    if not memory.device.has_calibration:
        yield "noise", f"even, as {memory.device.name} has no calibration: {EVEN_ERROR:g} for every operation and wait"
        return
    model = noise_model(memory.device)
    yield "noise", f"the model leaves out {LEFT_OUT}"
    if not is_timed:
        why = "the chip does not say how long a readout takes"
        yield "waiting", f"understated, and there is no round length or lifetime: {why}"
    if model.missing:
        yield "not calibrated", f"{', '.join(model.missing)}: their noise is left out, so the prediction is too good"
    couplers = {gate.qubits for gate in memory.cycle.gates if len(gate.qubits) == 2}
    if filled_in := model.filled_in(memory.cycle.wires, couplers):
        yield "filled in", f"{', '.join(filled_in)}: the chip's median stands in for some missing entries"


def _cycle(memory: Memory) -> Iterator[Fact]:
    cycle = memory.cycle
    depth = sum(bool(layer.gates.two_qubit_gates) for layer in cycle.layers)
    gates = f"{cycle.gates.two_qubit_gates} two-qubit gates in {depth} layers"
    resets = "with resets" if memory.resets else "no reset"
    yield "cycle", f"{memory.rounds_per_cycle} round(s) on {len(cycle.wires)} qubits, {gates}, {resets}"


def _experiment(memory: Memory) -> Iterator[Fact]:
    program = memory.program()
    if flagged := memory.preparation:
        start = f"a flagged preparation of order {flagged.fault_tolerance and flagged.fault_tolerance.order}"
    elif memory.starts_transversally:
        start = "gates on single qubits"
    else:
        assert memory.encoder
        start = f"an encoder of {memory.encoder.circuit.two_qubit_gates} two-qubit gates"
    end = "after undoing the encoder" if memory.measure == "undo" else f"in {memory.measure}"
    states = memory.prepare[0] if len(set(memory.prepare)) == 1 else ",".join(memory.prepare)
    yield "experiment", f"{states} from {start}, {memory.rounds} round(s), measured {end}"
    if memory.encoder and not (memory.preparation or memory.starts_transversally) and memory.device.has_calibration:
        undetected = memory.encoder.metrics.undetected_error
        yield "undetected error", f"{undetected:.2g} a shot in the encoder, to first order: no round can remove it"
    yield "records", f"{len(program.measured):,} bits a shot, with {len(program.detectors):,} detectors"
    if memory.postselect:
        yield "postselection", f"discard a shot in which the first {memory.postselect} round(s) see anything"
