"""Taking qubits and couplers out of use, as a user names them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import TYPE_CHECKING, Any

from qcompile._support.limits import MAX_COUPLERS, check_limit
from qcompile.errors import InputError, quoted
from qcompile.hardware.checks import DEAD
from qcompile.hardware.pins import qubit_index

if TYPE_CHECKING:
    from qcompile.hardware.device import Device

Part = frozenset[int]
"""A qubit, or the two ends of a coupler."""

_LONGEST_NAME = 200


def without(device: Device, names: object) -> Device:
    """The device with the named parts dead. See `Device.without`."""
    if not (listed := list(_each_name(names))):
        return device
    if (n := device.num_qubits) is None:
        raise InputError(
            f"the qubits of {device.name} are all alike, so there is nothing to avoid. Give the device too."
        )
    couplers = None if device.edges is None else set(map(frozenset, device.edges))
    parts = {_part(device, name, couplers) for name in listed}
    changes: dict[str, Any] = {}
    if any(len(part) == 1 for part in parts):
        errors = device.qubit_errors or (None,) * n
        changes["qubit_errors"] = [DEAD if frozenset([q]) in parts else error for q, error in enumerate(errors)]
    if any(len(part) == 2 for part in parts):
        if device.edges is None:
            check_limit(n * (n - 1) // 2, MAX_COUPLERS, "couplers", device.name)
        edges = changes["edges"] = device.edges or tuple(combinations(range(n), 2))
        each = zip(edges, device.edge_errors or (None,) * len(edges), strict=True)
        changes["edge_errors"] = [DEAD if frozenset(edge) in parts else error for edge, error in each]
        changes["directed"] = device.directed and not device.is_all_to_all
    return replace(device, **changes)


def _each_name(names: Any) -> Iterator[Any]:
    names = names.tolist() if hasattr(names, "tolist") else names
    is_many = isinstance(names, Iterable) and not isinstance(names, str | bytes)
    for name in names if is_many else [] if names is None else [names]:
        if isinstance(name, str):
            yield from "-".join(side.strip() for side in name.split("-")).replace(",", " ").split()
        else:
            yield name


def _part(device: Device, name: Any, couplers: set[Part] | None) -> Part:
    """The one qubit or coupler that the name can stand for."""
    readings: list[tuple[Any, ...]] = [(name,)]
    if isinstance(name, str):
        readings += [(name[: cut.start()], name[cut.end() :]) for cut in re.finditer("[-_:]", name[:_LONGEST_NAME])]
    elif isinstance(name, list | tuple | set | frozenset) and len(name) == 2:
        readings.append(tuple(name))
    found = set()
    for ends in readings:
        with suppress(InputError):
            if len(part := frozenset(_index(device, end) for end in ends)) == len(ends):
                found.add(part)
    # A label such as Google's 4_5 is that qubit, though IBM would write a coupler so.
    if isinstance(name, str) and (qubits := {part for part in found if len(part) == 1}):
        found = qubits
    real = [part for part in found if len(part) == 1 or couplers is None or part in couplers]
    if len(real) == 1:
        return real[0]
    if real:
        raise InputError(
            f"cannot avoid {quoted(name)}: on {device.name} it may be a qubit or a coupler. "
            "Write a qubit's label, such as '4_5', or a coupler with a dash, such as '4-5'."
        )
    if found:
        raise InputError(
            f"cannot avoid {quoted(name)}: {device.name} has no coupler between these two qubits. "
            "To avoid several qubits, list each of them."
        )
    labels = f", or a label from {device.labels[0]} to {device.labels[-1]}" if device.labels else ""
    raise InputError(
        f"cannot avoid {quoted(name)}: {device.name} has no such qubit or coupler. A qubit is an index from 0 to "
        f"{(device.num_qubits or 1) - 1}{labels}; a coupler is two of them with a dash, such as 0-1."
    )


def _index(device: Device, name: Any) -> int:
    """Bare digits are an index, as in `--outputs`. A vendor's number takes a dollar sign."""
    is_index = isinstance(name, str) and re.fullmatch("[0-9]{1,9}", name)
    if not 0 <= (index := qubit_index(device, int(name) if is_index else name)) < (device.num_qubits or 0):
        raise InputError(f"{device.name} has no qubit {index}.")
    return index
