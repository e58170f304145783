"""Whether a code, and the user's pins, fit a device."""

from __future__ import annotations

from collections.abc import Sequence

from qcompile.codes.code import Code
from qcompile.errors import DoesNotFitError, InputError
from qcompile.hardware.device import Device
from qcompile.options import Options


def usable_regions(code: Code, device: Device, options: Options) -> list[tuple[int, ...]]:
    """The connected sets of working qubits that hold all pins and are large enough for the code, largest first."""
    _check_pins("outputs", options.outputs, code.n, "code qubit", device)
    _check_pins("inputs", options.inputs, code.k, "logical input", device)
    pins = {*(options.outputs or ()), *(options.inputs or ())}
    if device.num_qubits is None:
        return [tuple(sorted(pins.union(range(code.n)) if options.outputs is None else pins))]
    regions = [region for region in device.components if pins.issubset(region)]
    if pins and not regions:
        raise DoesNotFitError(f"no working couplers of {device.name} connect all the pinned qubits {sorted(pins)}.")
    found = len(regions[0]) if regions else 0
    if found < code.n:
        raise DoesNotFitError(
            f"{code.name or 'the code'} does not fit {device.name}: {code.n} connected qubits are needed, and {found} "
            f"were found{' around the pinned qubits' * bool(pins)} ({device.num_qubits} in all). "
            "Choose a larger device or a smaller code."
        )
    return [region for region in regions if len(region) >= code.n]


def refuse_pins(library: str, device: Device, options: Options) -> None:
    """Other libraries' routers choose their own placement and final permutation, so pins hold only without routing."""
    if (options.outputs or options.inputs) and not device.is_all_to_all:
        raise InputError(
            f"the mapper '{library}' chooses its own qubits on {device.name}, so it cannot honour pinned inputs or "
            "outputs. Drop the pins, or use the mapper 'swap' or 'resynthesize'."
        )


def _check_pins(name: str, pins: Sequence[int] | None, count: int, role: str, device: Device) -> None:
    if pins is None:
        return
    if len(pins) != count:
        raise InputError(f"{name} pins {len(pins)} qubit(s), but {count} are needed: one for each {role}.")
    if len(set(pins)) != count:
        raise InputError(f"{name} names a qubit twice: {list(pins)}.")
    for qubit in pins:
        if not device.works(qubit):
            raise InputError(f"{name} pins qubit {qubit}, which is not a working qubit of {device.name}.")
