"""Syndrome cycles written without the search, and a judge of memory experiments that runs them forwards in Stim."""

import random

import stim

from qcompile import Device, Memory
from qcompile.experiments.memory.lowering import lower_cycle, with_resets
from qcompile.experiments.memory.settings import read_settings
from qcompile.hardware.device import ALL_TO_ALL
from qcompile.hardware.timing import Durations
from qcompile.pipeline.from_code import compile_encoder


def mirrored(*arms):
    """Each arm is a list of layers in Stim's text, of which the last measures."""
    layers = []
    for *gates, measure in arms:
        layers += [*gates, measure, *(str(stim.Circuit(layer).inverse()) for layer in reversed(gates))]
    return stim.Circuit("".join(f"{layer}\nTICK\n" for layer in layers))


def textbook_cycle(code, first=None, second=(), flags=0, seed=0):
    """An ancilla for each operator of the two arms, one gate after another. A flag hangs on a random ancilla."""
    first = code.stabilizer_basis if first is None else first
    spares = range(code.n, code.n + len(first) + len(second) + flags)
    rng, flagging = random.Random(seed), spares[len(first) + len(second) :]

    def arm(operators, ancillas, own_flags=()):
        layers = [f"H {' '.join(map(str, ancillas))}"] * bool(ancillas)
        for ancilla, operator in zip(ancillas, operators, strict=True):
            layers += [f"C{operator.letter(qubit)} {ancilla} {qubit}" for qubit in operator.support]
        for flag in own_flags:
            gate = f"CX {rng.choice(ancillas)} {flag}"
            for at in sorted((rng.randint(1, len(layers)) for _ in range(2)), reverse=True):
                layers.insert(at, gate)
        return [*layers, "\n".join(f"{'MX' if spare in ancillas else 'M'} {spare}" for spare in spares)]

    return mirrored(arm(first, spares[: len(first)], flagging), arm(second, spares[len(first) :][: len(second)]))


def surface_cycle(distance):
    """Stim's rotated surface code, mirrored. Gives the checks, the outputs and the cycle."""
    circuit = stim.Circuit.generated("surface_code:rotated_memory_z", distance=distance, rounds=1)
    gates = [str(op) for op in circuit if op.name in ("H", "CX")]
    ancillas, outputs = ([t.value for t in op.targets_copy()] for op in circuit if op.name in ("MR", "M"))
    measure = f"M {' '.join(map(str, ancillas))}"
    back = stim.Circuit("\n".join(gates)).to_tableau().inverse()
    checks = ["".join("IXYZ"[back.z_output(ancilla)[qubit]] for qubit in outputs) for ancilla in ancillas]
    return checks, tuple(outputs), mirrored([*gates, measure], [measure])


def memory_of(code, circuit, outputs=None, device=ALL_TO_ALL, *, reset=False, encoder=False):
    """A memory of 4 rounds in the state 0, around a given cycle."""
    code = code.with_logicals(code.logical_x, code.logical_z)
    outputs = tuple(outputs or range(code.n))
    cycle = lower_cycle(circuit, code, outputs, device)
    found = compile_encoder(code, device, method="standard-form", outputs=outputs) if encoder else None
    return Memory(with_resets(cycle) if reset else cycle, device, read_settings(code, 4, "0", None, 0), found)


def timed_chip(size, **calibration):
    """All its qubits are coupled, and it states all that a bare qubit's wait needs."""
    lists = {"readout_errors": (0.01,) * size, "t1": (1e-4,) * size, "t2": (1e-4,) * size} | calibration
    durations = Durations(one_qubit=2e-8, two_qubit=4e-8, readout=1e-6)
    return Device(name="chip", num_qubits=size, two_qubit_error=0.002, durations=durations, **lists)


def assert_keeps(memory, *, complete=True):
    """Run the export. After each whole cycle the logical state is the prepared one, and no stabilizer reads -1 always.

    With `complete`, every parity of outcomes that is certain must follow from the detectors and observables.
    """
    circuit, code = stim.Circuit(memory.export("stim")), memory.code
    circuit.detector_error_model()
    assert circuit.num_observables == code.k
    if complete:
        assert circuit.count_determined_measurements() == circuit.num_detectors + code.k
        assert not len(circuit.missing_detectors())

    def placed(operator):
        row = stim.PauliString(circuit.num_qubits) * operator.to_stim().sign
        for qubit in operator.support:
            row[memory.outputs[qubit]] = operator.letter(qubit)
        return row

    wanted = []
    for state, x, z in zip(memory.prepare, code.logical_x, code.logical_z, strict=True):
        row = {"0": placed(z), "1": placed(z), "+": placed(x), "-": placed(x)}.get(state, 1j * placed(x) * placed(z))
        wanted.append(-row if state in ("1", "-", "-i") else row)
    plain = [op for op in circuit.flattened() if op.name not in ("DETECTOR", "OBSERVABLE_INCLUDE")]
    ticks = [index for index, op in enumerate(plain) if op.name == "TICK"]
    cycle = stim.Circuit(memory.to_dict()["memory"]["cycle"])
    text = [str(op) for op in plain]
    own = [str(op) for op in cycle]
    ends = [at + len(own) for at in [0, *(tick + 1 for tick in ticks)] if text[at : at + len(own)] == own]
    assert len(ends) >= (memory.rounds - 1) // memory.rounds_per_cycle
    for end in ends[:3]:
        before, readings = stim.Circuit("\n".join(text[:end])), []
        for seed in range(12):
            simulator = stim.TableauSimulator(seed=seed)
            simulator.do(before)
            assert [simulator.peek_observable_expectation(row) for row in wanted] == [1] * code.k
            readings.append([simulator.peek_observable_expectation(placed(row)) for row in code.stabilizers])
        assert all(max(column) == 1 for column in zip(*readings, strict=True))
    return circuit


def distance_by_stim(circuit, most=4):
    """Of an experiment, with depolarizing noise on every qubit and gate, by Stim's own search."""
    noisy, qubits = stim.Circuit(), range(circuit.num_qubits)
    for op in circuit.flattened():
        noisy.append(op.name, op.targets_copy(), 0.001 if op.name == "M" else op.gate_args_copy())
        if stim.gate_data(op.name).is_two_qubit_gate:
            noisy.append("DEPOLARIZE2", op.targets_copy(), 0.001)
        elif op.name == "TICK":
            noisy.append("DEPOLARIZE1", qubits, 0.001)
    found = noisy.search_for_undetectable_logical_errors(
        dont_explore_detection_event_sets_with_size_above=most,
        dont_explore_edges_with_degree_above=most,
        dont_explore_edges_increasing_symptom_degree=False,
    )
    return len(found)
