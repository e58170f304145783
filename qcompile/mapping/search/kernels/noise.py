"""The noise model, one move at a time.

The search runs backwards, so it meets the gates in just the layers that the model gives them, and always knows what a
fault at the present point would do. That is its effect: a digest of the code's stabilizers and logicals that it flips.
Effects add by xor.
"""

from __future__ import annotations

from qcompile._kernels.jit import kernel
from qcompile.mapping.search.kernels import workspace
from qcompile.mapping.search.kernels.workspace import LOGICAL_BITS, Exposure, Prices, Rates, State, Workspace

_Z = 2
_unpack_move = kernel(workspace.unpack_move)


@kernel
def expose(work: Workspace, state: State, exposures: list[Exposure]) -> float:
    """Set the exposures to those of the finished code on the state's placement, and give the price of its readout."""
    prices, price = work.prices, 0.0
    for qubit in range(work.costs.graph.qubits):
        wire, occupant = exposures[qubit], state.wires[qubit].occupant
        wire.x, wire.z, wire.time, wire.letter, wire.advance = 0, 0, 0, _Z, 0.0
        if occupant >= 0:
            wire.x, wire.z = prices.code[occupant].x, prices.code[occupant].z
            price += prices.fault * prices.qubits[qubit].readout
    return price


@kernel
def charge(prices: Prices, exposures: list[Exposure], move: int) -> float:
    """The price of a move's gate, and of the waiting and the pulses around it. The exposures pass through it."""
    a, p, b, q = _unpack_move(move)
    first, second = exposures[a], exposures[b]
    time = max(first.time, second.time) + 1
    price = prices.coupler[a][b] * _gate_harm(prices, first, second)
    price += _after_gate(prices, prices.qubits[a], first, p, time)
    price += _after_gate(prices, prices.qubits[b], second, q, time)
    of_p, of_q = _effect(first, p), _effect(second, q)
    price += _before_gate(prices, prices.qubits[a], first, p, of_q)
    return price + _before_gate(prices, prices.qubits[b], second, q, of_p)


@kernel
def foresee_waiting(work: Workspace, state: State) -> None:
    """Reckon that every entangled wire must wait for the deepest. Else the beam would shun the wires that lag."""
    state.owed = state.layer_price = 0.0
    for qubit in range(work.costs.graph.qubits):
        if not state.wires[qubit].idle:
            price = _layer_price(work.prices, qubit)
            state.owed += price * (state.depth - state.wires[qubit].time)
            state.layer_price += price
    work.meter.spent += work.costs.graph.qubits // 2


@kernel
def quote(prices: Prices, state: State, a: int, b: int) -> float:
    """Roughly what any move on this coupler would add to the price and to the waiting that is owed."""
    first, second = state.exposures[a], state.exposures[b]
    waiting = state.layer_price if max(first.time, second.time) == state.depth else 0.0
    waiting -= _layer_price(prices, a) + _layer_price(prices, b)
    return prices.coupler[a][b] * _gate_harm(prices, first, second) + waiting


@kernel
def _layer_price(prices: Prices, qubit: int) -> float:
    return prices.fault * (2 * prices.qubits[qubit].wait_xy + prices.qubits[qubit].wait_z)


@kernel
def _effect(wire: Exposure, letter: int) -> int:
    return (wire.x if letter & 1 else 0) ^ (wire.z if letter & 2 else 0)


@kernel
def _harm(prices: Prices, effect: int) -> float:
    return (prices.fault + (0.0 if effect >> LOGICAL_BITS else prices.undetected)) if effect else 0.0


@kernel
def _pulse_harm(prices: Prices, wire: Exposure) -> float:
    """The mean over X, Y and Z."""
    return (_harm(prices, wire.x) + _harm(prices, wire.z) + _harm(prices, wire.x ^ wire.z)) / 3


@kernel
def _gate_harm(prices: Prices, first: Exposure, second: Exposure) -> float:
    """The mean over the 15 Paulis."""
    harmless = silent = 0
    for p in range(4):
        for q in range(4):
            effect = _effect(first, p) ^ _effect(second, q)
            harmless += effect == 0
            silent += effect >> LOGICAL_BITS == 0
    return (prices.fault * (16 - harmless) + prices.undetected * (silent - harmless)) / 15


@kernel
def _after_gate(prices: Prices, rates: Rates, wire: Exposure, letter: int, time: int) -> float:
    """The wire waits with the gate's letter as its Z axis, and takes a pulse if its next gate has another."""
    harm = _pulse_harm(prices, wire)
    a_layer = 3 * rates.wait_xy * harm + (rates.wait_z - rates.wait_xy) * _harm(prices, _effect(wire, letter))
    price = (time - wire.time - 1) * a_layer + (letter != wire.letter) * rates.pulse * harm - wire.advance
    wire.time, wire.letter = time, letter
    return price


@kernel
def _before_gate(prices: Prices, rates: Rates, wire: Exposure, letter: int, opposite: int) -> float:
    """Carry the effects through the gate, and charge in advance the pulse that the wire needs if this is its first."""
    wire.x ^= opposite if letter & 2 else 0
    wire.z ^= opposite if letter & 1 else 0
    is_input = wire.x != 0 and wire.z != 0 and wire.x != wire.z and (wire.x | wire.z) >> LOGICAL_BITS == 0
    is_logical_z = _effect(wire, letter) >> LOGICAL_BITS // 2 == 0
    wire.advance = 0.0 if is_input and is_logical_z else rates.pulse * _pulse_harm(prices, wire)
    return wire.advance
