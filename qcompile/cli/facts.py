"""The parts that the summaries of several kinds of result share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qcompile.algebra.pauli import Pauli
from qcompile.cli.terminal import Fact
from qcompile.codes.code import Code
from qcompile.hardware.device import Device

MOST_QUBITS, MOST_LINES, _LONGEST_DENSE = 200, 48, 60
SEE_JSON = "--format json has them all"


def logical_facts(code: Code, given: Code | None) -> Iterator[Fact]:
    pairs = enumerate(zip(code.logical_x, code.logical_z, strict=True))
    lines = [f"{letter}{index} = {_operator(p)}" for index, pair in pairs for letter, p in zip("XZ", pair, strict=True)]
    kept = given is None or (
        given.logicals_given and (given.logical_x, given.logical_z) == (code.logical_x, code.logical_z)
    )
    yield from listed("logicals" if kept else "chosen logicals", lines)


def qubit_list(qubits: Sequence[int], device: Device) -> str:
    shown = [f"{q} ({device.label(q)})" if device.label(q) != str(q) else str(q) for q in qubits[:MOST_QUBITS]]
    return ", ".join(shown) + f" and {len(qubits) - len(shown)} more ({SEE_JSON})" * (len(qubits) > len(shown))


def _operator(operator: Pauli) -> str:
    if operator.num_qubits <= _LONGEST_DENSE:
        return str(operator)
    return "-" * operator.negative + " ".join(operator.factors())


def listed(label: str, lines: Sequence[str]) -> Iterator[Fact]:
    for index, line in enumerate(lines[:MOST_LINES]):
        yield "" if index else label, line
    if len(lines) > MOST_LINES:
        yield "", f"and {len(lines) - MOST_LINES} more ({SEE_JSON})"
