"""Encoding by conjugation (Grassl, Roetteler and Beth): the paper's algorithm 3."""

from __future__ import annotations

from collections.abc import Sequence

from qcompile.algebra.gf2 import Span, set_bits
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.fixing import gauge_fixing
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import compose
from qcompile.options import Gauge, GaugeFix
from qcompile.synthesis.freedom import Fixing, bases_to_try, cheapest, check_size, in_basis
from qcompile.synthesis.table import Table


def encode_by_conjugation(code: Code, gauge: Gauge, gauge_fix: GaugeFix, free_logicals: bool) -> Encoder:
    """Find gates that take each generator to one qubit, and run them backwards."""
    fixings = [gauge_fixing(code, basis) for basis in bases_to_try(code, gauge_fix)]
    return cheapest(_encode(code, fixing, gauge == "any", free_logicals) for fixing in fixings)


def _encode(code: Code, fixing: Fixing, any_gauge: bool, free_logicals: bool) -> Encoder:
    logicals = code.logical_x + code.logical_z
    commuting = [*code.stabilizer_basis, *(fixed for fixed, _ in fixing)]
    partners = [partner for _, partner in fixing] if any_gauge else []
    table = Table([*logicals, *partners, *commuting], code.n)
    first = len(logicals) + len(partners)

    data, pivots = list(range(code.n)), []
    for index in range(len(commuting)):
        pivot = _isolate(table, first + index, data)
        # A logical may shed only operators that read +1, which a gauge operator in any state does not.
        spared = (1 << len(logicals)) - 1 if any_gauge and index >= len(code.stabilizer_basis) else 0
        table.xs[pivot] &= spared
        data.remove(pivot)
        check_size(len(table.gates), code)
        pivots.append(pivot)
    for pivot in pivots:
        table.apply(Gate("H", (pivot,)))

    gates, rows = table.gates, table.rows()
    gauge_wires = pivots[len(code.stabilizer_basis) :] if any_gauge else []
    table = Table([*rows[: len(logicals)], *_paired(rows[len(logicals) : first], gauge_wires)], code.n)
    for row, wire in enumerate(gauge_wires, start=len(logicals)):
        support = table.support(row, set(data))
        table.turn(row, support, "X")
        table.fan_out(wire, support)

    circuit = Circuit(gates + table.gates).inverse()
    table.gates = []
    inputs = table.isolate_pairs(code.k, data)
    if free_logicals and table.gates:
        circuit = _undoing_turns(circuit, data) + circuit
        code, inputs = in_basis(code, *_images(circuit, data, code.n), fixing), tuple(data)
    else:
        circuit = Circuit(table.gates).inverse() + circuit
    return Encoder(code, circuit, inputs, tuple(range(code.n)), tuple(gauge_wires))


def _isolate(table: Table, row: int, wires: Sequence[int]) -> int:
    """Take a row to +X on one of the wires, and return that wire."""
    support = table.support(row, set(wires))
    table.turn(row, support, "X")
    pivot = table.best_pivot(support)
    table.fan_out(pivot, support)
    if table.is_negative(row):
        table.apply(Gate("Z", (pivot,)))
    return pivot


def _paired(partners: Sequence[Pauli], gauge_wires: Sequence[int]) -> list[Pauli]:
    """Products of the partners, each with X on one gauge wire alone. Row operations cost no gates."""
    mask = sum(1 << wire for wire in gauge_wires)
    span, products = Span(partner.x & mask for partner in partners), []
    for wire in gauge_wires:
        vector = 0
        for member in set_bits(span.express(1 << wire) or 0):
            vector ^= partners[member].vector
        products.append(Pauli.from_vector(partners[0].num_qubits, vector))
    return products


def _undoing_turns(circuit: Circuit, wires: Sequence[int]) -> Circuit:
    """Gates that offset the one-qubit gates on these wires, so that a CSS code's logical X comes out X-type."""
    turns = dict.fromkeys(wires, "I")
    for name, qubits in circuit:
        if len(qubits) == 1 and qubits[0] in turns:
            turns[qubits[0]] = compose(turns[qubits[0]], name)
    return Circuit(Gate(name, (wire,)).inverse() for wire, name in turns.items() if name != "I")


def _images(circuit: Circuit, wires: Sequence[int], n: int) -> tuple[list[Pauli], list[Pauli]]:
    """What X and Z on these wires become."""
    table = Table([*(Pauli(n, x=1 << wire) for wire in wires), *(Pauli(n, z=1 << wire) for wire in wires)], n)
    for gate in circuit:
        table.apply(gate)
    rows = table.rows()
    return rows[: len(wires)], rows[len(wires) :]
