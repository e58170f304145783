"""Encoders made from arbitrary Clifford circuits."""

import random
from itertools import permutations

import stim

from qcompile import Code, Device
from qcompile.hardware.device import ALL_TO_ALL
from qcompile.ir.circuit import CONTROLLED_PAULIS, Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import ONE_QUBIT_GATES


def tableau(circuit, width):
    return stim.Tableau.from_circuit(stim.Circuit(f"I {width - 1}\n{circuit}"))


def random_gates(rng, qubits, pairs, count):
    one_qubit_share = rng.choice([0.1, 0.5])
    names = rng.choice([["CX"], ["CX", "CZ", "SWAP"], [*CONTROLLED_PAULIS, "SWAP"]])
    return [
        Gate(rng.choice(ONE_QUBIT_GATES), (rng.choice(qubits),))
        if rng.random() < one_qubit_share
        else Gate(rng.choice(names), rng.choice(pairs))
        for _ in range(count)
    ]


def encoder_around(circuit, n, k, r=0, width=None, device=ALL_TO_ALL):
    """The encoder whose code is whatever the circuit makes of its first n wires."""
    images = tableau(circuit, width or n)

    def rows(image, wires):
        return [str(image(wire))[: n + 1] for wire in wires]

    code = Code(
        rows(images.z_output, range(k + r, n)),
        gauge=rows(images.x_output, range(k, k + r)) + rows(images.z_output, range(k, k + r)),
        logical_x=rows(images.x_output, range(k)),
        logical_z=rows(images.z_output, range(k)),
    )
    return Encoder(code, circuit, tuple(range(k)), tuple(range(n)), tuple(range(k, k + r)), device)


def random_encoder(seed):
    """Any gates; some encoders have gauge inputs, a borrowed wire, a fixed state or one-way couplers."""
    rng = random.Random(seed)
    n = rng.randint(2, 6)
    k = rng.randint(0, n - 1)
    r = rng.randint(0, n - 1 - k) * (seed % 3 == 0)
    pairs = [pair for pair in permutations(range(n + 1), 2) if seed % 2 or (pair[0] < pair[1]) == sum(pair) % 2]
    device = ALL_TO_ALL if seed % 2 else Device(num_qubits=n + 1, edges=tuple(pairs), directed=True)
    circuit = Circuit(random_gates(rng, range(n), [pair for pair in pairs if n not in pair], rng.randint(0, 30)))
    if seed % 4 < 2:
        visit = Circuit(random_gates(rng, range(n + 1), [pair for pair in pairs if n in pair], 5))
        circuit += visit + visit.inverse()
    encoder = encoder_around(circuit, n, k, r, n + 1, device)
    if seed % 5 == 0 and k:
        start = Circuit.parse("H 0; S_DAG 0")
        roles = encoder.inputs[1:], encoder.outputs, encoder.gauge_inputs
        encoder = Encoder(encoder.code, start + circuit, *roles, device, ("-i", *"." * (k - 1)))
    return encoder
