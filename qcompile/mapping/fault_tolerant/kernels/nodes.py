"""Where in a circuit the same Pauli can be applied.

A node is a port over the stretch of time in which its letter commutes with every gate. Its value is the set of the
state's stabilizers that the letter anticommutes with there, hashed linearly. Nodes of equal value act alike on the
state, and a gate's action depends only on the values at its two ends. Node 0 stands for none.
"""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.fault_tolerant.kernels.records import (
    Circuit,
    Edit,
    Nodes,
    below,
    other_ports,
    ports,
)


@kernel
def find_nodes(nodes: Nodes, circuit: Circuit, css: int) -> None:
    """List the circuit's nodes, and index them by value."""
    count, gates = 0, circuit.count
    nodes.mask = 255 if gates < 24 else 1023 if gates < 128 else 4095
    for index in range(nodes.mask + 1):
        nodes.bucket[index] = 0
    for wire in range(circuit.wires):
        for letter in range(1, 3 if css else 4):
            count += 1
            nodes.latest[4 * wire + letter] = 0
            _open(nodes, count, 4 * wire + letter, 0 if letter == circuit.start[wire] else nodes.key[wire], 0, gates)
    for time in range(gates):
        first, second = ports(circuit.gates[time])
        for side in range(2):
            here, there = (second, first) if side else (first, second)
            node, end = nodes.latest[here], 2 * time + 2 + side
            nodes.node_of_end[end], nodes.next_end[end], nodes.first_end[node] = node, nodes.first_end[node], end
            gained, (port, last_port) = nodes.value[nodes.latest[there]], other_ports(here)
            for _ in range(1 if css else 2):
                count += 1
                ended = nodes.latest[port]
                nodes.last[ended] = time
                _open(nodes, count, port, nodes.value[ended] ^ gained, time + 1, gates)
                port = last_port
    nodes.count = count


@kernel
def _open(nodes: Nodes, node: int, port: int, value: int, first: int, last: int) -> None:
    nodes.port[node], nodes.value[node], nodes.first[node], nodes.last[node] = port, value, first, last
    nodes.earlier[node], nodes.latest[port], nodes.first_end[node] = nodes.latest[port], node, 0
    bucket = value & nodes.mask & 0xFFFF
    nodes.next_in_bucket[node], nodes.bucket[bucket] = nodes.bucket[bucket], node


@kernel
def _from(nodes: Nodes, node: int, value: int) -> int:
    while node and nodes.value[node] != value:
        node = nodes.next_in_bucket[node]
    return node & 0xFFFF


@kernel
def first_with(nodes: Nodes, value: int) -> int:
    return _from(nodes, nodes.bucket[value & nodes.mask & 0xFFFF], value)


@kernel
def next_alike(nodes: Nodes, node: int) -> int:
    return _from(nodes, nodes.next_in_bucket[node], nodes.value[node])


@kernel
def random_with(nodes: Nodes, edit: Edit, value: int, but: int) -> int:
    """A random node of this value, other than `but`."""
    node, chosen, seen = first_with(nodes, value), 0, 0
    while node:
        if node != but:
            seen += 1
            if seen == 1 or below(edit, seen) == 0:
                chosen = node
        node = next_alike(nodes, node)
    return chosen


@kernel
def node_at(nodes: Nodes, port: int, time: int) -> int:
    node = nodes.latest[port]
    while nodes.first[node] > time:
        node = nodes.earlier[node]
    return int(node)


@kernel
def shared_time(nodes: Nodes, edit: Edit, one: int, other: int) -> int:
    """A random time at which both nodes exist, or -1."""
    first, last = int(max(nodes.first[one], nodes.first[other])), int(min(nodes.last[one], nodes.last[other]))
    return first + below(edit, last - first + 1) if first <= last else -1
