"""The effect of every fault of an edited circuit: the flags that it flips, and its syndrome on the finished state."""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.fault_tolerant.kernels.records import (
    X_BIT,
    Circuit,
    Edit,
    Effects,
    Target,
    below,
    other_ports,
    ports,
    slot_of,
)


@kernel
def first_entry(effects: Effects, wires: int, gate: int) -> int:
    """Where a gate's faults stand in the table. Those of the measurements come first, and 0 stands for none."""
    return int(1 + wires + slot_of(gate) * effects.per_gate) & 0xFFFF


@kernel
def trace(effects: Effects, edit: Edit, wires: int, target: Target) -> None:
    """Run the edited circuit backwards, and list the faults whose effects are not those in the table."""
    flags, syndrome = effects.flags, effects.syndrome
    for port in range(4 * wires):
        flags[port], syndrome[port] = effects.final_flags[port], target.syndrome[port]
    changes, css = 0, target.css
    for time in range(edit.count - 1, -1, -1):
        gate = edit.gates[time & 0xFFFF]
        entry, (first, second) = first_entry(effects, wires, gate), ports(gate)
        (one, one_more), (other, other_more) = other_ports(first), other_ports(second)
        if css:
            for here, there in ((one, second), (other, first)):
                flipped, seen = flags[here] ^ flags[there], syndrome[here] ^ syndrome[there]
                flags[here], syndrome[here] = flipped, seen
                changes = note(effects, changes, entry, flipped, seen & target.weighed | (here & 1) << X_BIT)
                entry += 1
            continue
        for here in (first, one, one_more):
            for there in (second, other, other_more):
                seen = (syndrome[here] ^ syndrome[there]) & target.weighed
                changes = note(effects, changes, entry, flags[here] ^ flags[there], seen)
                entry += 1
        for here, there in ((one, second), (one_more, second), (other, first), (other_more, first)):
            flags[here] ^= flags[there]
            syndrome[here] ^= syndrome[there]
    effects.changes = changes


@kernel
def note(effects: Effects, changes: int, entry: int, flags: int, syndrome: int) -> int:
    if effects.old_flags[entry] ^ flags | effects.old_syndrome[entry] ^ syndrome:
        effects.changed[changes], effects.new_flags[changes], effects.new_syndrome[changes] = entry, flags, syndrome
        return changes + 1
    return changes


@kernel
def forget(effects: Effects, wires: int, gate: int) -> None:
    """List a removed gate's faults as having no effect."""
    first = first_entry(effects, wires, gate)
    for entry in range(first, first + effects.per_gate):
        effects.changes = note(effects, effects.changes, entry, 0, 0)


@kernel
def _is_harmless(effects: Effects, port: int) -> bool:
    return not effects.flags[port] | effects.syndrome[port]


@kernel
def prepares_state(effects: Effects, circuit: Circuit, css: int) -> bool:
    """Whether each wire has a letter without effect at the start. Prepared in those, the circuit is right."""
    for wire in range(circuit.wires):
        if not _is_harmless(effects, 4 * wire + circuit.start[wire]):
            first, second = other_ports(4 * wire + circuit.start[wire])
            if not (_is_harmless(effects, first) or (not css and _is_harmless(effects, second))):
                return False
    return True


@kernel
def choose_starts(effects: Effects, circuit: Circuit, edit: Edit, target: Target) -> None:
    """Prepare each wire in a harmless letter. If it has several, it is a gauge qubit, and the choice is a fixing."""
    for wire in range(circuit.wires):
        if target.has_gauge and _is_harmless(effects, 4 * wire + 1) and _is_harmless(effects, 4 * wire + 2):
            circuit.start[wire] = 1 + below(edit, 2 if target.css else 3)
        while not _is_harmless(effects, 4 * wire + circuit.start[wire]):
            circuit.start[wire] = circuit.start[wire] % (2 if target.css else 3) + 1
