"""What a circuit's gates and depth cost. A gate between sites that are not coupled pays for each site in between."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.fault_tolerant.kernels.records import (
    Chip,
    Circuit,
    Edit,
    Schedule,
    slot_of,
    wires,
)

_DEPTH_FIRST = 1 << 32


@kernel
def gate_price(gate: int, circuit: Circuit, chip: Chip, schedule: Schedule) -> int:
    first, second = wires(gate)
    here, there = circuit.site[first], circuit.site[second]
    per_site = schedule.gap_base + schedule.gap_surcharge[slot_of(gate)]
    return int(chip.price[here][there] + chip.gap[here][there] * per_site)


@kernel
def price_of_gates(edit: Edit, circuit: Circuit, chip: Chip, schedule: Schedule) -> int:
    total = 0
    for time in range(edit.count):
        total += gate_price(edit.gates[time], circuit, chip, schedule)
    return total


@kernel
def price_of_layers(edit: Edit, wire_count: int, schedule: Schedule) -> int:
    """The depth, less a part of a layer if few wires end in the last, so that progress towards less depth shows."""
    if not schedule.layer_price:
        return 0
    layer, depth, latest = schedule.layer, 0, 0
    for wire in range(wire_count):
        layer[wire] = 0
    for time in range(edit.count):
        first, second = wires(edit.gates[time])
        layer[first] = layer[second] = max(layer[first], layer[second]) + 1
        depth = max(depth, layer[first])
    for wire in range(wire_count):
        latest += layer[wire] == depth
    return int(schedule.layer_price * (depth + 1) - schedule.layer_price // max(latest // 2, 1))


@kernel
def keep_if_best(best: Circuit, circuit: Circuit, chip: Chip, schedule: Schedule, layers: int) -> None:
    """Offer a circuit that has the order."""
    price = layers // schedule.layer_price * _DEPTH_FIRST if schedule.layer_price else 0
    for time in range(circuit.count):
        first, second = wires(circuit.gates[time])
        if chip.gap[circuit.site[first]][circuit.site[second]]:
            return
        price += chip.price[circuit.site[first]][circuit.site[second]]
    if price < best.price:
        best.price, best.count, best.wires = price, circuit.count, circuit.wires
        for time in range(circuit.count):
            best.gates[time] = circuit.gates[time]
        for wire in range(circuit.wires):
            best.site[wire], best.start[wire] = circuit.site[wire], circuit.start[wire]
            best.end[wire] = circuit.end[wire]
