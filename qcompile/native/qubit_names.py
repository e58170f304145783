"""What a device's labels mean to the providers."""

from __future__ import annotations

import re

from qcompile.hardware.device import Device


def numbered_labels(device: Device, prefix: str = "") -> list[int] | None:
    """The number in each label, if every label is this prefix and a number."""
    matches = [re.fullmatch(f"{prefix}(0|[1-9][0-9]{{0,5}})", label) for label in device.labels]
    return [int(match[1]) for match in matches if match] if matches and all(matches) else None


def grid_labels(device: Device) -> list[tuple[int, int]] | None:
    """The row and column of each qubit, if every label has Google's form `row_col`."""
    matches = [re.fullmatch("(0|[1-9][0-9]{0,5})_(0|[1-9][0-9]{0,5})", label) for label in device.labels]
    return [(int(match[1]), int(match[2])) for match in matches if match] if matches and all(matches) else None


def register_indices(device: Device, qubits: tuple[int, ...]) -> dict[int, int]:
    """Each qubit's place in a format that can only number them: its label if labels are numbers, else its index."""
    numbers = numbered_labels(device)
    return {qubit: numbers[qubit] if numbers else qubit for qubit in qubits}


def physical_numbers(device: Device, qubits: tuple[int, ...]) -> dict[int, int]:
    """Each qubit's number with its vendor. IQM counts from one, and its QB7 is Braket's $7."""
    numbers = numbered_labels(device) or numbered_labels(device, "QB")
    first = "prx" in map(str.lower, device.one_qubit_gates)
    return {qubit: numbers[qubit] if numbers else qubit + first for qubit in qubits}
