"""Why a circuit failed, looked into only after it has: it prepares a state, or its outputs lie in another order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qcompile.algebra.pauli import Pauli, product
from qcompile.codes.code import Code
from qcompile.codes.fixing import OPEN, STATES, fix_logicals, state_stabilizer
from qcompile.io.circuits.source import UserCircuit
from qcompile.io.header import Wires
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.pullback import Pullback
from qcompile.pipeline.user_circuit.claim import Claim

_MOST_WIRES = 300
_MOST_PLACEMENTS = 200_000
"""Of one code qubit on one wire, in the search for an order: a few tenths of a second."""


def missing_inputs(brought: UserCircuit, claim: Claim) -> str | None:
    """If the circuit makes a state of the code, but has too few wires that may hold data, a sentence that says so."""
    if claim.code is None or not claim.open_qubits or brought.interruption:
        return None
    encoder = Encoder(claim.code, brought.circuit, (), claim.outputs)
    code, back = claim.code, Pullback(encoder)
    taken = 0
    for origin in map(back.of_code_operator, code.stabilizer_basis):
        if origin.x or origin.negative:
            return None
        taken |= origin.z
    erased = [wire for wire in encoder.qubits if wire in brought.reset and not taken & back.mask((wire,))]
    if (free := back.width - taken.bit_count() - len(erased)) >= claim.open_qubits:
        return None
    symbols = [_state_of(x, z, back) for x, z in zip(code.logical_x, code.logical_z, strict=True)]
    if None in symbols:
        advice = "Give --state, and a code with the logical operators that fix this state."
    else:
        state = symbols[0] if len(set(symbols)) == 1 else ",".join(map(str, symbols))
        advice = f"With every wire in |0>, it is the logical state {state}: check that with --state {state}."
    reset = f", since it resets wire {min(erased)}" if erased else ""
    encoded = f"has room for only {free} of the {claim.open_qubits} inputs" if free else "encodes no input"
    return f"the circuit prepares a code state and {encoded}{reset}. {advice}"


def orders_of_outputs(circuit: Circuit, code: Code, state: Sequence[str], wires: Sequence[int]) -> Iterator[Wires]:
    """Outputs among `wires` on which every stabilizer reads +1 when all wires start in |0>: a bounded search."""
    code = fix_logicals(code, state)
    if not code.n <= len(wires) <= _MOST_WIRES:
        return
    back = Pullback(Encoder(Code(["Z" * len(wires)]), circuit, (), tuple(wires)))
    origins = [
        {letter: back.of_code_operator(Pauli.parse(("I" * at + letter).ljust(len(wires), "I"))) for letter in "XYZ"}
        for at in range(len(wires))
    ]
    order, complete = _completion_order(code)
    # A wire that ends in |0> is likely to be a spare one.
    likely = sorted(range(len(wires)), key=lambda at: not origins[at]["Z"].x and len(wires) > code.n)
    place: dict[int, int] = {}
    budget = _MOST_PLACEMENTS

    def holds(factors: list[tuple[int, str]], negative: bool) -> bool:
        flips = 0
        for qubit, letter in factors:
            flips ^= origins[place[qubit]][letter].x
        return not flips and product((origins[place[q]][p] for q, p in factors), back.width).negative == negative

    def extend(depth: int, unused: list[int]) -> Iterator[Wires]:
        nonlocal budget
        if depth == code.n:
            yield tuple(wires[place[qubit]] for qubit in range(code.n))
            return
        qubit = order[depth]
        for at in sorted(unused, key=likely[qubit].__ne__):
            if (budget := budget - 1 - len(complete[depth])) < 0:
                return
            place[qubit] = at
            if all(holds(*row) for row in complete[depth]):
                yield from extend(depth + 1, [other for other in unused if other != at])

    yield from extend(0, likely)


def _completion_order(code: Code) -> tuple[list[int], list[list[tuple[list[tuple[int, str]], bool]]]]:
    """The qubits in an order that completes stabilizers early, and generators of those that each qubit completes."""
    order: dict[int, int] = {}
    left = [set(row.support) for row in code.stabilizers]
    while left := [rest for support in left if (rest := support - order.keys())]:
        nearest = min(left, key=len)
        order.update({qubit: index for index, qubit in enumerate(sorted(nearest), start=len(order))})
    order.update({q: index for index, q in enumerate(sorted(set(range(code.n)) - order.keys()), start=len(order))})

    def last_bit(row: Pauli) -> int:
        return max(2 * order[qubit] + (row.x >> qubit & 1) for qubit in row.support)

    echelon: dict[int, Pauli] = {}
    for row in code.stabilizer_basis:
        while (bit := last_bit(row)) in echelon:
            row *= echelon[bit]
        echelon[bit] = row
    complete: list[list[tuple[list[tuple[int, str]], bool]]] = [[] for _ in order]
    for bit, row in echelon.items():
        complete[bit // 2].append(([(qubit, row.letter(qubit)) for qubit in row.support], row.negative))
    return list(order), complete


def _state_of(x: Pauli, z: Pauli, back: Pullback) -> str | None:
    origins = {symbol: back.of_code_operator(state_stabilizer(symbol, x, z)) for symbol in STATES if symbol != OPEN}
    return next((symbol for symbol, origin in origins.items() if not origin.x and not origin.negative), None)
