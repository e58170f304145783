"""Taking any code apart on a chip in about n**2 / 2 gates: each row in turn is gathered onto the outermost site."""

from __future__ import annotations

from collections.abc import Sequence

from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.fixing import gauge_fixing
from qcompile.hardware import graph
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import gate_with_images
from qcompile.options import Options
from qcompile.synthesis.freedom import bases_to_try
from qcompile.synthesis.table import Table


def encode_by_elimination(code: Code, sites: Sequence[int], room: graph.Graph, options: Options) -> Encoder:
    """`room` is a connected graph on the code's sites, and on any others that join them."""
    width, keeps_gauge = max(room) + 1, options.gauge == "any"
    xs, zs = code.logical_x + code.gauge_x * keeps_gauge, code.logical_z + code.gauge_z * keeps_gauge
    fixing = [] if keeps_gauge else gauge_fixing(code, bases_to_try(code, options.gauge_fix)[0])
    rows = [row.placed(sites, width) for row in (*xs, *zs, *code.stabilizer_basis, *(fixed for fixed, _ in fixing))]
    rows += [Pauli(width, z=1 << site) for site in room.keys() - set(sites)]
    table, left = Table(rows, width), {site: list(others) for site, others in room.items()}
    # Whatever is left of the sites stays connected, if they go from the outside in.
    outermost, inputs = list(graph.distances(room, [graph.centre(room)])), []
    for row in (*range(2 * len(xs), len(rows)), *range(len(xs))):
        root = outermost.pop()
        support = table.support(row, left)
        # A CSS code keeps to CNOTs if its Z-type stabilizers stay as they are.
        letter = "Z" if row >= len(xs) and all(table.letter(row, site) == "Z" for site in support) else "X"
        table.turn(row, support, letter)
        _gather(table, row, root, left, letter)
        if row < len(xs):
            table.turn(len(xs) + row, [site for site in table.support(len(xs) + row, left) if site != root], "Z")
            _gather(table, len(xs) + row, root, left, "Z")
            images = ("+-"[table.is_negative(own)] + table.letter(own, root) for own in (row, len(xs) + row))
            table.apply(Gate(gate_with_images(*images), (root,)).inverse())
            inputs.append(root)
        else:
            table.turn(row, [root], "Z")
            table.apply(Gate("X" if table.is_negative(row) else "I", (root,)))
        for other in left.pop(root):
            left[other].remove(root)
    circuit = Circuit(gate for gate in table.gates if gate.name != "I").inverse()
    return Encoder(code, circuit, tuple(inputs[: code.k]), tuple(sites), tuple(inputs[code.k :]))


def _gather(table: Table, row: int, root: int, couplers: graph.Graph, letter: str) -> None:
    """Merge the row, which has this letter alone, into the root along a tree."""
    holding, step = set(table.support(row, couplers)), 1 if letter == "X" else -1
    for site, _, parent in reversed(list(graph.breadth_first(couplers, [root]))[1:]):
        if site in holding:
            if parent not in holding:
                table.apply(Gate("CX", (site, parent)[::step]))
                holding.add(parent)
            table.apply(Gate("CX", (parent, site)[::step]))
