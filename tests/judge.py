"""Random signed codes, and a judge that runs circuits forwards in Stim and shares no logic with `verify`."""

import random

import stim

from qcompile import Code


def random_tableau(n, rng):
    circuit = stim.Circuit(f"I {n - 1}")
    for _ in range(4 * n * n):
        name = rng.choice(["H", "S", "X", "Z"] + ["CX", "CX"] * (n > 1))
        circuit.append_from_stim_program_text(f"{name} {' '.join(map(str, rng.sample(range(n), len(name))))}")
    return stim.Tableau.from_circuit(circuit)


def random_code(seed, n=None, k=None, r=None, *, max_qubits=8, logicals=True):
    """A signed, usually non-CSS code whose gauge generators are not paired."""
    rng = random.Random(seed)
    n = rng.randint(max(2, (k or 0) + (r or 0) + 1), max_qubits) if n is None else n
    k = rng.randint(0, min(3, n - 1 - (r or 0))) if k is None else k
    r = rng.randint(0, min(3, n - 1 - k)) if r is None else r
    tableau = random_tableau(n, rng)
    xs, zs = [tableau.x_output(q) for q in range(n)], [tableau.z_output(q) for q in range(n)]
    gauge = xs[k : k + r] + zs[k : k + r]
    for i in range(1, len(gauge)):
        gauge[i] *= rng.choice(gauge[:i] + zs[k + r :])
        gauge[i].sign = rng.choice([1, -1])
    return Code(
        map(str, zs[k + r :]),
        gauge=map(str, gauge),
        logical_x=map(str, xs[:k] * logicals),
        logical_z=map(str, zs[:k] * logicals),
        name=f"random-{seed}",
    )


def assert_encodes(encoder, code=None):
    """Entangle each input with a reference qubit, run the circuit, and read every promised operator."""
    code = code or encoder.open_code
    width = max(encoder.qubits) + 1
    starts = [*encoder.inputs, *encoder.gauge_inputs]
    simulator = stim.TableauSimulator()
    for reference, qubit in enumerate(starts, start=width):
        simulator.h(reference)
        simulator.cx(reference, qubit)
    simulator.do(stim.Circuit(str(encoder.circuit)))

    def expectation(operator, reference=0, letter="I"):
        placed = stim.PauliString(width + len(starts) + 1)
        placed[width + reference] = letter
        for index, qubit in enumerate(encoder.outputs):
            placed[qubit] = operator.letter(index)
        return simulator.peek_observable_expectation(-placed if operator.negative else placed)

    assert len(encoder.inputs) == code.k
    for stabilizer in code.stabilizers:
        assert expectation(stabilizer) == 1, stabilizer
    for index, (x, z) in enumerate(zip(code.logical_x, code.logical_z, strict=True)):
        assert expectation(x, index, "X") == 1, x
        assert expectation(z, index, "Z") == 1, z
    for qubit in set(encoder.qubits) - set(encoder.outputs):
        assert simulator.peek_z(qubit) == 1, qubit
    for gate in encoder.circuit:
        assert len(gate.qubits) == 1 or encoder.device.allows(*gate.qubits), gate
