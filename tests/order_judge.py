"""A judge of the order of fault tolerance: brute force over Stim's error model, with none of the product's logic."""

from functools import reduce
from itertools import combinations, product
from operator import xor

import stim


def order_by_brute_force(circuit, rows, most, blocks=1):
    """The greatest order up to `most`, from every set of the errors that Stim finds."""
    noisy, n = stim.Circuit(f"X_ERROR(0.01) {' '.join(map(str, range(circuit.num_qubits)))}"), len(rows[0])
    for op in circuit:
        for group in [op.targets_copy()] if op.name == "DETECTOR" else op.target_groups():
            noisy.append(op.name, group, [0.01] * op.name.startswith("M"))
            if op.name != "DETECTOR":
                noisy.append(f"DEPOLARIZE{len(group)}", [target.value for target in group], 0.01)
    for row in rows:
        noisy.append("MPP", stim.target_combined_paulis(row))
        noisy.append("DETECTOR", [stim.target_rec(-1)])
    errors = [error for error in noisy.detector_error_model() if error.type == "error"]
    masks, shift = {sum(1 << t.val for t in error.targets_copy()) for error in errors}, circuit.num_detectors
    kinds = [set(str(row)[1:]) - {"_"} for row in rows]
    for count in range(1, most + 1):
        for letters in ("X", "Z") if all(kind in ({"X"}, {"Z"}) for kind in kinds) else ("XYZ",):
            singles = [stim.PauliString({q: letter}) for q in range(n) for letter in letters]
            syndromes = [0] + [sum((not row.commutes(e)) << i for i, row in enumerate(rows)) for e in singles]
            light, size = {0}, len(singles) // blocks
            for start in range(1, len(syndromes), size):
                own = {reduce(xor, some) for some in product([0, *syndromes[start : start + size]], repeat=count)}
                light = {a ^ b for a in light for b in own}
            seen = reduce(int.__or__, syndromes) << shift | (1 << shift) - 1
            for some in combinations({mask & seen for mask in masks}, count):
                total = reduce(xor, some)
                if not total & (1 << shift) - 1 and total >> shift not in light:
                    return count - 1
    return most


def assert_prepares(encoder, order):
    """Without faults the state is right and every check is even, every gate is on a coupler, and the order holds."""
    wires = [*encoder.outputs, *(qubit for qubit in encoder.qubits if qubit not in encoder.outputs)]
    circuit = stim.Circuit(f"I {len(wires) - 1}")
    for name, qubits in encoder.circuit:
        assert len(qubits) == 1 or encoder.device.allows(*qubits), (name, qubits)
        circuit.append(name, [wires.index(qubit) for qubit in qubits])
    rows = [row.to_stim() for row in encoder.open_code.stabilizers]
    parities = [stim.PauliString({wires.index(flag): "Z" for flag in check}) for check in encoder.checks]
    simulator = stim.TableauSimulator()
    simulator.do(circuit)
    assert {simulator.peek_observable_expectation(row) for row in rows + parities} == {1}
    flags = list(encoder.flags)
    circuit.append("M", [wires.index(flag) for flag in flags])
    for check in encoder.checks:
        circuit.append("DETECTOR", [stim.target_rec(flags.index(flag) - len(flags)) for flag in check])
    assert order_by_brute_force(circuit, rows, order, encoder.code.blocks) == order == encoder.fault_tolerance.order
