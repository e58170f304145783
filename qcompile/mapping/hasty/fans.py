"""Routing a circuit of fans, such as the standard form, without moving any wire.

Gates that fan out from one wire are one gate, controlled by the parity of their other ends. CNOTs gather that parity
along a tree of couplers, and afterwards undo it. That takes two gates for each end and four for each site on the way,
so it suits a code with few stabilizers, however many logical qubits it has.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from qcompile.hardware import graph
from qcompile.ir.circuit import CONTROLLED_PAULIS, Gate
from qcompile.ir.encoder import Encoder
from qcompile.passes.gates import controlled

_TO_Z = {"X": "H", "Y": "H_YZ"}


def route_by_fans(placed: Encoder, couplers: graph.Graph, most_gates: int) -> Encoder | None:
    """The same encoder, which has no SWAP, with each gate on a coupler. None if that takes too many gates."""
    gates: list[Gate] = []
    for run in _commuting_runs(placed.circuit):
        gates += run * (len(run[0].qubits) == 1)
        for (hub, letter), ends in _fans(run).items() if len(run[0].qubits) == 2 else ():
            gates += _fan(hub, letter, ends, couplers)
            if len(gates) > most_gates:
                return None
    return placed.with_gates(gates)


def _commuting_runs(gates: Iterable[Gate]) -> Iterator[list[Gate]]:
    """Each one-qubit gate alone, and runs of two-qubit gates on distinct pairs, in which each wire keeps one letter."""
    run, letters, pairs = list[Gate](), dict[int, str](), set[frozenset[int]]()
    for gate in gates:
        if len(gate.qubits) == 1 and gate.qubits[0] not in letters and letters:
            yield [gate]  # It can go ahead of the run, which then need not end.
            continue
        own = dict(zip(gate.qubits, CONTROLLED_PAULIS.get(gate.name, ""), strict=False))
        joins = letters and own and all(letters.get(wire, letter) == letter for wire, letter in own.items())
        if run and not (joins and frozenset(own) not in pairs):
            yield run
            run, letters, pairs = [], {}, set()
        run.append(gate)
        letters |= own
        pairs.add(frozenset(own))
    yield from [run] * bool(run)


def _fans(run: Sequence[Gate]) -> dict[tuple[int, str], dict[int, str]]:
    """Each gate joins the fan of its busier wire."""
    degree, fans = (
        Counter(wire for gate in run for wire in gate.qubits),
        defaultdict[tuple[int, str], dict[int, str]](dict),
    )
    for gate in run:
        ends = zip(gate.qubits, CONTROLLED_PAULIS[gate.name], strict=True)
        (wire, letter), hub = sorted(ends, key=lambda end: degree[end[0]])
        fans[hub][wire] = letter
    return fans


def _fan(hub: int, letter: str, ends: Mapping[int, str], couplers: graph.Graph) -> list[Gate]:
    parent, missing = {}, len(ends)
    for site, _, before in graph.breadth_first(couplers, [hub]):
        parent[site] = before
        if not (missing := missing - (site in ends)):
            break
    basis = "X" if set(ends.values()) == {"X"} else "Z"
    step = 1 if basis == "Z" else -1
    gather = [Gate(_TO_Z[own], (site,)) for site, own in ends.items() if own != basis]
    holding, middle = set(ends), []
    for site, before in reversed(parent.items()):
        if site in holding and before == hub:
            middle.append(controlled(letter + basis, (hub, site)))
        elif site in holding:
            if before not in holding:  # Its own value is added twice, and so drops out.
                gather.append(Gate("CX", (before, site)[::step]))
                holding.add(before)
            gather.append(Gate("CX", (site, before)[::step]))
    return [*gather, *middle, *reversed(gather)]
