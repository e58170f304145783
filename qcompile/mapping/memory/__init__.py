"""The search for a cycle of syndrome measurements on a chip. `docs/memory-search.md` describes it.

A cycle is two *arms*. Each leads from the code to a layer of measurements, and is then undone.
"""

from __future__ import annotations

from typing import NamedTuple

import stim

from qcompile._support.control import Control
from qcompile.codes.code import Code
from qcompile.errors import DoesNotFitError, InputError
from qcompile.hardware.device import Device
from qcompile.mapping.fit import usable_regions
from qcompile.mapping.memory.chip import Chip
from qcompile.mapping.memory.draft import cycle_of
from qcompile.mapping.memory.strategy import solve
from qcompile.mapping.memory.target import target_of
from qcompile.noise.even import with_even_noise
from qcompile.options import Options

__all__ = ["FoundCycle", "search_cycle"]

_SITES_PER_QUBIT = 6
"""Of the ideal device, which has as many qubits as are wanted."""


class FoundCycle(NamedTuple):
    """Layers of controlled Paulis and measurements. Between cycles the code is on `outputs`, and spares are in |0>."""

    circuit: stim.Circuit
    outputs: tuple[int, ...]


def search_cycle(
    code: Code, device: Device, options: Options, control: Control, *, distance: int | None = None
) -> FoundCycle:
    """The best cycle found: with `distance`, by default the code's, or as near to it as can be, and with little error.

    The caller verifies it and proves its distance.
    """
    name, checks = code.name or "the code", len(code.stabilizer_basis)
    if not checks:
        raise InputError(f"{name} has no stabilizer, so a memory would have nothing to measure.")
    region = usable_regions(code, device, options)[0]
    if device.num_qubits is None:
        region = tuple(range(max(region) + 1 + _SITES_PER_QUBIT * code.n))
    if len(region) < code.n + checks:
        raise DoesNotFitError(
            f"{device.name} has no room for a memory of {name}: it needs {code.n + checks} connected qubits, "
            f"{code.n} for the code and one for each of its {checks} stabilizers, and {len(region)} were found. "
            "Choose a larger device or a smaller code."
        )
    target = target_of(code, roots=len(region) - code.n)
    chip = Chip(with_even_noise(device, len(region)), region)
    draft = solve(target, chip, distance or code.distance().upper, options, control)
    return FoundCycle(cycle_of(draft, target), draft.outputs)
