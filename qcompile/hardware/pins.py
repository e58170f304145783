"""From a qubit as a user holds it to the device's index."""

from __future__ import annotations

import re
from numbers import Integral
from typing import TYPE_CHECKING, Any

from qcompile.errors import InputError, quoted

if TYPE_CHECKING:
    from qcompile.hardware.device import Device

_VENDORS_NUMBER = re.compile(r"\$?([0-9]{1,9})")


def qubit_index(device: Device, pin: object) -> int:
    """The index of the qubit that a pin names. Whether that qubit works is not checked.

    An integer is the index itself. All else is the vendor's name, as our exports write it: a label, `$5`, a pair
    (row, column), a Cirq qubit or a pytket node.

    >>> from qcompile import Device
    >>> chip = Device(num_qubits=3, labels=("QB1", "QB2", "QB5"))
    >>> [qubit_index(chip, pin) for pin in (1, "QB5", "$1")]
    [1, 2, 0]
    """
    if isinstance(pin, Integral) and not isinstance(pin, bool):
        return int(pin)
    if (name := vendors_name(pin)) is None:
        raise InputError(f"{quoted(pin)} is not a qubit. Give an index, a label, a Cirq qubit or a pytket node.")
    label = "_".join(map(str, name)) if isinstance(name, tuple) else str(name).strip()
    number = _VENDORS_NUMBER.fullmatch(label)
    if not device.labels:
        if not number:
            raise InputError(f"{device.name} has no qubit {quoted(pin)}: its qubits have no labels. Give an index.")
        return int(number[1])
    spellings = [str(pin), label, *([number[1]] if number else [])]
    if number and not (isinstance(pin, str) and label.isdecimal()):  # Bare digits could as well be meant as an index.
        spellings.append(f"QB{number[1]}")
    for spelling in spellings:
        if spelling in device.labels:
            return device.labels.index(spelling)
    similar = [index for index, known in enumerate(device.labels) if known.lower() == label.lower()]
    if len(similar) != 1:
        raise InputError(
            f"{device.name} has no qubit {quoted(pin)}. Give an index as an integer, or a label: "
            f"they run from {quoted(device.labels[0])} to {quoted(device.labels[-1])}."
        )
    return similar[0]


def vendors_name(qubit: Any) -> str | int | tuple[int, ...] | None:
    """The label, number or place in a grid of a qubit of Cirq or pytket. Text and places stay as they are."""
    if isinstance(qubit, str):
        return qubit
    if isinstance(qubit, tuple):
        return tuple(map(int, qubit)) if all(isinstance(part, Integral) for part in qubit) else None
    if isinstance(qubit, type):
        return None
    if hasattr(qubit, "reg_name"):
        numbered = qubit.reg_name in ("node", "q", "fcNode") and qubit.index
        return str(qubit) if not numbered else qubit.index[0] if len(qubit.index) == 1 else tuple(qubit.index)
    if not hasattr(qubit, "with_dimension"):
        return None
    if hasattr(qubit, "row"):
        return int(qubit.row), int(qubit.col)
    return int(qubit.x) if isinstance(getattr(qubit, "x", None), Integral) else str(qubit)
