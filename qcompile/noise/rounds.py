"""The noise of a program that states its layers, and the time that they take."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import stim

from qcompile.hardware.device import Device
from qcompile.ir.body import Barrier, PlainStep, Step, Wait, layers_of
from qcompile.ir.program import Program
from qcompile.ir.stim_form import stim_text
from qcompile.native.echo import decouples, delays_of, echo_during
from qcompile.native.entangling import SWAPPING_GATES
from qcompile.native.gate_sets import DELAY, MEASURE, RESET, Operation
from qcompile.native.layers import Clock, Sequencer
from qcompile.noise.model import NoiseModel, noise_model
from qcompile.noise.rotations import pulse_lines
from qcompile.noise.schedule import in_stim_gates
from qcompile.noise.stim_circuit import gate_lines, measurement_line


def noisy_circuit(program: Program, noisy_layers: range | None = None, model: NoiseModel | None = None) -> stim.Circuit:
    """The program under its chip's noise, with its repeats, records, detectors and observables.

    Waiting is a `PAULI_CHANNEL_1`, so ask Stim for an error model with `approximate_disjoint_errors=True`.

    Args:
        noisy_layers: Only the layers from its start to its stop have noise. They are numbered as by `layers_of`.
        model: The noise of another calibration than that of the program's device.
    """
    return stim.Circuit(noisy_text(program, noisy_layers, model))


def noisy_text(program: Program, noisy_layers: range | None = None, model: NoiseModel | None = None) -> str:
    """The text of `noisy_circuit`."""
    writer = _NoisyWriter(program, noisy_layers, model or noise_model(program.device))
    first = pulse_lines(program, writer.model) if writer.is_noisy else []
    return "\n".join(filter(None, [*first, stim_text(program, writer.spell), *writer.end_layer()]))


def duration(body: Iterable[Step], device: Device) -> float | None:
    """The seconds that these steps take. None if the chip does not say how long its gates and readouts last."""
    sequencer, clock, seconds = _sequencer(device), Clock(device), 0.0
    if not clock.knows_readout:
        return None
    for layer in layers_of(body):
        for step in layer:
            for operation in sequencer.feed(step):
                clock.add(operation)
            seconds += step.seconds if isinstance(step, Wait) else 0.0
        seconds += clock.end_layer().length
    return seconds


def understates_waiting(device: Device) -> bool:
    """Whether the model has to take a measurement to be as short as a gate."""
    return not Clock(device).knows_readout


def _sequencer(device: Device) -> Sequencer:
    """CZ stands for every gate that equals it between one-qubit gates."""
    native = device.two_qubit_gate.lower()
    return Sequencer(device, native if native in SWAPPING_GATES else "cz")


class _NoisyWriter:
    def __init__(self, program: Program, noisy_layers: range | None, model: NoiseModel) -> None:
        self.qubits, self.noisy_layers, self.model = program.qubits, noisy_layers, model
        self.sequencer, self.clock = _sequencer(model.device), Clock(model.device)
        self.layer, self.is_empty, self.has_echoes = 0, True, decouples(program)
        self._lines: dict[tuple[Operation, bool], str] = {}
        self._waits: dict[tuple[int, float], str] = {}

    @property
    def is_noisy(self) -> bool:
        return self.noisy_layers is None or self.noisy_layers.start <= self.layer < self.noisy_layers.stop

    def spell(self, step: PlainStep) -> str:
        if isinstance(step, Barrier):
            return "\n".join([*self.end_layer(), "TICK"])
        self.is_empty &= not step.qubits
        operations = list(self.sequencer.feed(step))
        for operation in operations:
            self.clock.add(operation)
        return "\n".join([*map(self._text, operations), *(self._long_wait(step) if isinstance(step, Wait) else ())])

    def end_layer(self) -> list[str]:
        """The echo pulses, and the noise of waiting out the layer."""
        time = self.clock.end_layer()
        echoes = echo_during(time, self.clock) if self.has_echoes else ()
        lines = [self._text(pulse) for pulse in echoes if pulse.name != DELAY]
        lines += (self._wait(qubit, time.length - time.busy.get(qubit, 0.0)) for qubit in self.qubits if self.is_noisy)
        self.layer, self.is_empty = self.layer + (not self.is_empty), True
        return list(filter(None, lines))

    def _text(self, operation: Operation) -> str:
        if (key := (operation, self.is_noisy)) not in self._lines:
            self._lines[key] = "\n".join(self._with_noise(*key))
        return self._lines[key]

    def _wait(self, qubit: int, time: float) -> str:
        if (qubit, time) not in self._waits:
            rates, layers = self.model.qubit(qubit), time / self.clock.gate_layer
            xy, z = (min(1 / 4, rate * layers) for rate in (rates.wait_xy, rates.wait_z))
            self._waits[qubit, time] = f"PAULI_CHANNEL_1({xy:.6g}, {xy:.6g}, {z:.6g}) {qubit}" if xy or z else ""
        return self._waits[qubit, time]

    def _long_wait(self, wait: Wait) -> Iterator[str]:
        """It may be as long as a lifetime, so its noise follows the exponentials and not their first order."""
        parts = delays_of(wait, self.clock, with_echoes=self.has_echoes)
        yield from (self._text(pulse) for pulse in parts if pulse.name != DELAY)
        for qubit in wait.qubits if self.is_noisy else ():
            rates, layers = self.model.qubit(qubit), wait.seconds / self.clock.gate_layer
            xy = -math.expm1(-4 * rates.wait_xy * layers) / 4
            z = max(0.0, -math.expm1(-2 * (rates.wait_xy + rates.wait_z) * layers) / 2 - xy)
            yield f"PAULI_CHANNEL_1({xy:.6g}, {xy:.6g}, {z:.6g}) {qubit}"

    def _with_noise(self, operation: Operation, noisy: bool) -> Iterator[str]:
        if operation.name in (MEASURE, RESET):
            (qubit,) = operation.qubits
            wrong = noisy * min(1 / 2, self.model.qubit(qubit).readout)
            if operation.name == MEASURE:
                yield measurement_line(qubit, wrong)
            else:
                yield f"R {qubit}\nX_ERROR({wrong:.6g}) {qubit}" if wrong else f"R {qubit}"
            return
        for gate in in_stim_gates(operation.name, operation.qubits):
            yield from gate_lines(*gate, self.model) if noisy else [str(gate)]
