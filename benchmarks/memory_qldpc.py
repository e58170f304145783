"""qLDPC's memory circuits beside ours on all-to-all: the proven distance, and the error per round in thousandths.

    python benchmarks/memory_qldpc.py [CODE ...] [--effort fast] [--failures N]

qLDPC schedules each code by its default, edge colouring, and gets its own class of the code where it has one, since
its surface code knows an order of gates that keeps the distance. Its circuits reset every ancilla in every round, and
ours do not. So each is also rated without those resets.
"""

from __future__ import annotations

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
import qldpc
import stim
from memory_rating import ROUNDS, device_named, rate_circuits, rate_memory

from qcompile import Code, Device, compile_memory, load_code, place_circuit
from qcompile.ir.body import Measure, layers_of
from qcompile.noise.rounds import noisy_circuit

CODES = ("steane", "surface-3", "surface-5", "color-17")


def peer_code(name: str, code: Code) -> qldpc.codes.CSSCode:
    if name == "steane":
        return qldpc.codes.SteaneCode()
    if name.startswith("surface-"):
        return qldpc.codes.SurfaceCode(int(name.removeprefix("surface-")), rotated=True)
    xs, zs = (
        np.array([[row.letter(qubit) == letter for qubit in range(code.n)] for row in code.stabilizers], dtype=int)
        for letter in "XZ"
    )
    return qldpc.codes.CSSCode(xs[xs.any(axis=1)], zs[zs.any(axis=1)])


def without_resets(circuit: stim.Circuit) -> stim.Circuit:
    """An ancilla that is not reset keeps its last outcome, so a check's value is the sum of two outcomes in a row."""
    changed, records_of, meanings = stim.Circuit(), defaultdict(list), []
    for op in circuit.flattened():
        targets = [target.value for target in op.targets_copy()]
        if op.name in ("R", "RX"):
            changed.append(op.name, [qubit for qubit in targets if not records_of[qubit]])
        elif op.name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
            records: set[int] = set()
            for back in targets:
                records ^= meanings[back]
            changed.append(
                op.name, [stim.target_rec(at - len(meanings)) for at in sorted(records)], op.gate_args_copy()
            )
        else:
            changed.append(op)
            for qubit in targets if op.num_measurements else ():
                records_of[qubit].append(len(meanings))
                meanings.append(set(records_of[qubit][-2:]))
    return changed


def rate_peer(circuits: list[stim.Circuit], device: Device, failures: int) -> str:
    """The first and the last round of each circuit stay perfect."""
    placed, noisy = [place_circuit(circuit, device) for circuit in circuits], []
    for program in (each.program() for each in placed):
        layers = enumerate(layers_of(program.body))
        reads = [at for at, layer in layers if any(isinstance(step, Measure) for step in layer)]
        noisy.append(noisy_circuit(program, range(reads[0] + 1, reads[ROUNDS] + 1)))
    distance = min((each.distance for each in placed), key=lambda found: found.lower)
    return f"{distance}; {rate_circuits(noisy, failures)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("codes", nargs="*", default=CODES, help="CSS codes of benchmarks/codes or of the catalog")
    parser.add_argument("--failures", type=int, default=1500, help="to sample for each state")
    parser.add_argument("--effort", choices=["fast", "normal", "high"], default="normal")
    parser.add_argument("--jobs", type=int)
    args, device = parser.parse_args(), device_named("uniform")
    print("| Code | qLDPC | qLDPC without resets | Ours | Qubits, qLDPC / ours |")
    print("|---" * 5 + "|")
    for name in args.codes:
        file = Path(__file__).parent / "codes" / f"{name}.json"
        code = load_code(file if file.exists() else name)
        peer = peer_code(name, code)
        theirs = [qldpc.circuits.get_memory_experiment(peer, basis, ROUNDS + 2) for basis in qldpc.objects.PAULIS_XZ]
        cells = [rate_peer(circuits, device, args.failures) for circuits in (theirs, [*map(without_resets, theirs)])]
        ours = compile_memory(code, device, effort=args.effort, jobs=args.jobs)
        cells += [f"{ours.distance}; {rate_memory(ours, args.failures)}"]
        cells += [f"{theirs[0].num_qubits} / {code.n + len(ours.spares)}"]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
