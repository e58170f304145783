"""Fault-tolerant preparations: ours, the published circuits' counts, and MQT QECC's own synthesis in the same run.

    python benchmarks/fault_tolerance.py [--effort high] [--only REGEX]

Needs the extra `bench`. MQT's circuits are put to our check of the order. A dagger marks the count of an all-to-all
circuit after routing, which may have lost its order.
"""

from __future__ import annotations

import argparse
import csv
import re
import time
import warnings
from collections import defaultdict
from pathlib import Path

import peer_tools as tools

from qcompile import Code, QcompileError, compile_encoder, load_code, verify_circuit

HERE = Path(__file__).resolve().parent
DEVICES = ("all-to-all", "google-willow", "ibm-fez")


def ours(code: Code, state: str, order: int, device: str, effort: str) -> tuple[int, float]:
    began = time.perf_counter()
    encoder = compile_encoder(code, device, state=state, fault_tolerant=order, effort=effort)
    return encoder.circuit.two_qubit_gates, time.perf_counter() - began


def by_mqt(fixed: Code, code: Code, state: str, order: int) -> tuple[int, bool]:
    """The gates of its heuristic preparation and verification, and whether they have the order."""
    from mqt.qecc.circuit_synthesis import heuristic_prep_circuit, heuristic_verification_circuit

    warnings.simplefilter("ignore")
    plain = heuristic_prep_circuit(tools.for_mqt(fixed), False, "all_zero" if state == "0" else "all_plus")
    plain.set_max_errors(order, order)
    circuit = heuristic_verification_circuit(plain, verify_x_first=state == "0")
    gates = sum(len(instruction.qubits) == 2 for instruction in circuit.data)
    try:
        verify_circuit(circuit, code, state=state, fault_tolerant=order, outputs=range(code.n))
    except QcompileError:
        return gates, False
    return gates, True


def mqt_cell(code: Code, state: str, order: int, capped: tools.Capped, cap: float) -> str:
    """The better of the two plain gauge fixings. A count in brackets is of a circuit that fails the check."""
    if any(row.x and row.z for row in code.stabilizers):
        return "not CSS"
    answers = [capped.call(cap, by_mqt, fixed, code, state, order) for fixed in tools.stabilizer_codes(code)]
    if not any(answers):
        return f"over {cap:g} s"
    fails, gates, seconds = min((not passes, gates, seconds) for (gates, passes), seconds in filter(None, answers))
    return f"{f'({gates})' if fails else gates}, {seconds:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--effort", choices=["fast", "normal", "high"], default="normal")
    parser.add_argument("--only", default="", help="a regular expression over the codes' names")
    parser.add_argument("--cap", type=float, default=30, help="seconds for one synthesis by MQT QECC")
    settings = parser.parse_args()

    published: dict[tuple[str, str, int], dict[str, str]] = defaultdict(dict)
    for cell in csv.DictReader((HERE / "published_preparations.csv").read_text().splitlines()):
        if re.search(settings.only, cell["code"]):
            mark = "\N{DAGGER}" if cell["routed"] else ""
            published[cell["code"], cell["state"], int(cell["order"])][cell["device"]] = cell["published"] + mark
    print(f"| Code | State | Order | {' | '.join(DEVICES)} | Our longest time | MQT QECC, all-to-all |")
    print("|---" * (5 + len(DEVICES)) + "|")
    capped = tools.Capped()
    try:
        for (name, state, order), counts in published.items():
            code = load_code(HERE / "codes" / f"{name}.json")
            found = {device: ours(code, state, order, device, settings.effort) for device in counts}
            cells = [" / ".join(filter(None, [str(found[d][0]), counts[d]])) if d in found else "" for d in DEVICES]
            longest, peer = (
                max(seconds for _, seconds in found.values()),
                mqt_cell(code, state, order, capped, settings.cap),
            )
            print(f"| {name} | {state} | {order} | {' | '.join(cells)} | {longest:.0f} s | {peer} |", flush=True)
    finally:
        capped.close()


if __name__ == "__main__":
    main()
