"""The expected faults of a program with rounds, as a linear function of a chip's error rates."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

import stim

from qcompile.ir.program import Program
from qcompile.noise.model import NoiseModel, QubitRates
from qcompile.noise.rounds import noisy_circuit
from qcompile.noise.weights import Weights

_UNIT = 1e-7
"""So small a chance that those of faults with one effect simply add."""
_HARMLESS = 1e-3
"""What a fault counts that no detector or observable feels. It settles ties, as in a circuit that has neither."""
_PULSE, _WAIT_XY, _WAIT_Z, _READOUT = (f"{rate} on" for rate in range(len(QubitRates._fields)))
_TAGGED = re.compile(r"repeat (\d+) \{|\}|\w+\[([^\]]+)\]\(([^)]+)\)", re.IGNORECASE)


def program_weights(program: Program) -> Weights:
    """How many of the faults that fire a detector or flip an observable are owed to each error rate.

    A repetition code of Z checks, say, does not feel dephasing, so its place should not be chosen by T2. To find that
    out, every rate is set to one tiny value, and every fault is tagged with its rate; Stim's error model keeps the
    tags, and leaves out the faults without an effect. Of the device, only the native gates and durations matter.
    """
    tagged = "\n".join(_tagged(noisy_circuit(program, model=_EvenNoise(program.device))))
    pairs: dict[tuple[int, int], float] = defaultdict(float)
    wires = {qubit: [0.0] * len(QubitRates._fields) for qubit in program.qubits}
    for text, worth in ((str(stim.Circuit(tagged).detector_error_model()), 1.0), (tagged, _HARMLESS)):
        for tag, chance in _sum_by_tag(text).items():
            first, kind, qubit = tag.split()
            if kind == "on":
                wires[int(qubit)][int(first)] += worth * chance / _UNIT
            else:
                pairs[int(first), int(qubit)] += worth * chance / _UNIT
    return Weights(dict(pairs), wires)


class _EvenNoise(NoiseModel):
    def gate(self, first: int, second: int) -> float:
        return _UNIT

    def qubit(self, qubit: int) -> QubitRates:
        return QubitRates(_UNIT, _UNIT, _UNIT, _UNIT)


def _tagged(noisy: stim.Circuit) -> Iterator[str]:
    for op in noisy:
        if isinstance(op, stim.CircuitRepeatBlock):
            yield from (f"REPEAT {op.repeat_count} {{", *_tagged(op.body_copy()), "}")
            continue
        chances, qubits = op.gate_args_copy(), [target.value for target in op.targets_copy()]
        if not (stim.gate_data(op.name).is_noisy_gate and chances):
            yield str(op)
        elif op.name == "DEPOLARIZE2":
            pairs = map(sorted, zip(qubits[::2], qubits[1::2], strict=True))
            yield from (f"DEPOLARIZE2[{a} with {b}]({chances[0]}) {a} {b}" for a, b in pairs)
        else:
            parts = [(op.name, _PULSE if op.name == "DEPOLARIZE1" else _READOUT)]
            if op.name == "PAULI_CHANNEL_1":
                parts = [("X_ERROR", _WAIT_XY), ("Y_ERROR", _WAIT_XY), ("Z_ERROR", _WAIT_Z)]
            for (name, rate), chance in zip(parts, chances, strict=True):
                yield from (f"{name}[{rate} {qubit}]({chance}) {qubit}" for qubit in qubits)


def _sum_by_tag(text: str) -> dict[str, float]:
    """The chances in the text of a circuit or an error model, with each pass of a repeat counted."""
    sums: dict[str, float] = defaultdict(float)
    passes = [1]
    for count, tag, chance in _TAGGED.findall(text):
        if tag:
            sums[tag] += passes[-1] * float(chance)
        elif count:
            passes.append(passes[-1] * int(count))
        else:
            passes.pop()
    return sums
