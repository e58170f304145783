"""A circuit that has the order by construction, for a device on which every pair is coupled."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence

from qcompile.algebra.pauli import Pauli
from qcompile.mapping.fault_tolerant.draft import Draft, Move, X, Y, Z, letter_at
from qcompile.mapping.fault_tolerant.fan_out import plan
from qcompile.mapping.fault_tolerant.target import Target


def with_gadgets(graph: Draft, target: Target) -> Draft:
    """The circuit of a graph state, with flags.

    In a CSS state's circuit an error spreads only along the wire that has it, so it is enough to guard each wire.
    Otherwise one gate's fault can leave two errors, and the stabilizers are measured once for each order. Then, if
    the graph state has a fault, some round has none.
    """
    builder = _Builder(graph, target.order)
    if target.css:
        builder.add_guarded(graph.gates, range(target.n))
    else:
        builder.gates += graph.gates
        for row in target.code.stabilizer_basis * target.order:
            builder.measure(row)
    return Draft(tuple(builder.gates), tuple(builder.starts), tuple(builder.ends))


def checked_by(block: Draft, witness: Draft, target: Target) -> Draft:
    """One block, whose errors in the target's `halved` letter are copied onto a second block and measured there.

    Such an error goes unseen only if both blocks have it. One of them has at most half of the faults, and so the
    error is light: the pair has the full order.
    """
    n, offset, letter = target.n, len(block.ends), target.halved
    rows = [row.support for row in target.code.stabilizer_basis if bool(row.z) == (letter == X)]
    return Draft(
        (
            *block.gates,
            *((first + offset, p, second + offset, q) for first, p, second, q in witness.gates),
            *((qubit, letter ^ Y, qubit + offset, letter) for qubit in range(n)),
        ),
        block.starts + witness.starts,
        block.ends + (letter ^ Y,) * n + witness.ends[n:],
        shared_checks=tuple(tuple(qubit + offset for qubit in row) for row in rows),
    )


class _Builder:
    def __init__(self, graph: Draft, order: int) -> None:
        self.gates, self.starts, self.ends = list[Move](), list(graph.starts), list(graph.ends)
        self._order = order

    def measure(self, row: Pauli) -> None:
        ancilla = self._new_flag(X)
        self.add_guarded([(ancilla, Z, qubit, letter_at(row, qubit)) for qubit in row.support], [ancilla])

    def add_guarded(self, gates: Sequence[Move], guarded: Sequence[int]) -> None:
        """Add gates, with flags on these wires. Each has one letter in all its gates, and starts in another."""
        degree = Counter(wire for first, _, second, _ in gates for wire in (first, second) if wire in guarded)
        events = {wire: deque(plan(count, self._order)) for wire, count in degree.items()}
        flags: dict[tuple[int, int | None], int] = {(wire, None): wire for wire in degree}

        def add_flag_gates(wire: int, letter: int) -> None:
            while events[wire] and not events[wire][0].fans_out:
                key = wire, events[wire].popleft().flag
                flags[key] = flags[key] if key in flags else self._new_flag(letter)
                self.gates.append((wire, letter, flags[key], letter ^ Y))

        for first, p, second, q in gates:
            ends = [(wire, letter) for wire, letter in ((first, p), (second, q)) if wire in degree]
            carrier = {first: first, second: second}
            for wire, letter in ends:
                add_flag_gates(wire, letter)
                carrier[wire] = flags[wire, events[wire].popleft().flag]
            self.gates.append((carrier[first], p, carrier[second], q))
            for wire, letter in ends:
                degree[wire] -= 1
                if not degree[wire]:
                    add_flag_gates(wire, letter)

    def _new_flag(self, letter: int) -> int:
        self.starts.append(letter)
        self.ends.append(letter)
        return len(self.ends) - 1
