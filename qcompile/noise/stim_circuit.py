"""A schedule with its noise, in Stim's language."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from qcompile.native.gate_sets import Operation
from qcompile.noise.effects import waiting_rates
from qcompile.noise.model import LEFT_OUT, NoiseModel
from qcompile.noise.schedule import PULSES, WAIT


def noisy_lines(steps: Sequence[Operation], measured: Sequence[int], model: NoiseModel) -> Iterator[str]:
    """Each step with the channel after it, then the measurements with their readout errors."""
    for name, qubits, layers in steps:
        if name == WAIT:
            # As independent errors, which Stim turns into a detector error model without approximation.
            chances = -np.expm1(-2 * layers[0] * waiting_rates(model, qubits)[0]) / 2
            yield from (f"{letter}_ERROR({p:.6g}) {qubits[0]}" for letter, p in zip("XZY", chances, strict=True) if p)
            continue
        yield from gate_lines(name, qubits, model)
    yield from (measurement_line(qubit, model.qubit(qubit).readout) for qubit in measured)


def gate_lines(name: str, qubits: tuple[int, ...], model: NoiseModel) -> Iterator[str]:
    """A gate, and the channel after it if it has one."""
    targets = " ".join(map(str, qubits))
    yield f"{name} {targets}"
    if chance := model.gate(*qubits) if len(qubits) == 2 else (name in PULSES) * model.qubit(*qubits).pulse:
        yield f"DEPOLARIZE{len(qubits)}({chance:.6g}) {targets}"


def measurement_line(qubit: int, wrong: float) -> str:
    return f"M({wrong:.6g}) {qubit}" if wrong else f"M {qubit}"


def caveats(model: NoiseModel) -> list[str]:
    """The comments that head a noisy circuit."""
    perfect = f"# Taken as perfect, since the calibration lacks them: {', '.join(model.missing)}."
    return [f"# The noise model leaves out {LEFT_OUT}.", *[perfect] * bool(model.missing)]
