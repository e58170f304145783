"""qcompile beside MQT QECC, Stim, Qiskit and TKET, all in one run. Needs the extra `bench`.

    python benchmarks/peers.py

Writes the table and the plot of docs/benchmarks.md. Every circuit of ours is verified by `compile_encoder`, and then
run forwards in Stim by the tests' judge. The peers' circuits are counted, not checked.
"""

from __future__ import annotations

import argparse
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import peer_tools as tools
from peer_report import Cell, plot, table

from qcompile import Code, Device, compile_encoder, load_code, load_device
from qcompile.ir.circuit import Circuit

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))
from tests.judge import assert_encodes  # noqa: E402

LONGEST_LINE = 25
MOST_ROUTED = 3


def devices_for(code: Code) -> Iterator[Device]:
    names = ["all-to-all", *[f"line:{code.n}"] * (code.n <= LONGEST_LINE), "google-willow", "ibm-fez"]
    for device in map(load_device, names):
        if device.is_all_to_all or len(device.components[0]) >= code.n:
            yield device


def peer_encoders(code: Code, capped: tools.Capped, cap: float) -> dict[str, tuple[str, float]]:
    """The most promising circuits, each with its maker and that one's seconds. The greedy one is always first."""
    made = []
    for fixed in tools.stabilizer_codes(code):
        for name in tools.SYNTHESIZERS:
            # Every cell needs some peer, so the two quick ones are waited for.
            if answer := capped.call(
                cap if name in ("MQT depth", "MQT rollout") else 20 * cap, tools.synthesize, name, fixed
            ):
                made.append((Circuit.parse(answer[0]), name, *answer))
    by_gates = sorted(made, key=lambda entry: (entry[0].two_qubit_gates, entry[0].two_qubit_depth))
    greedy = next(entry for entry in by_gates if entry[1] == "MQT greedy")
    shallowest = min(by_gates, key=lambda entry: entry[0].two_qubit_depth)
    chosen: dict[str, tuple[str, float]] = {}
    for _, name, text, seconds in (greedy, by_gates[0], shallowest, *by_gates):
        if len(chosen) < MOST_ROUTED:
            chosen.setdefault(text, (name, seconds))
    return chosen


def best_peer(
    encoders: dict[str, tuple[str, float]], device: Device, capped: tools.Capped, cap: float
) -> tuple[int, str, float]:
    """The fewest gates, the pipeline that reached them, and the seconds of greedy synthesis plus Qiskit's seeds."""
    counts, greedy_seconds = [], None
    for text, (name, seconds) in encoders.items():
        routing = 0.0
        for seed in range(tools.QISKIT_SEEDS):
            if routing >= cap:
                break
            answer = capped.call(cap if counts else 20 * cap, tools.route_with_qiskit, text, device, seed)
            routing += answer[1] if answer else cap
            if answer:
                counts.append((answer[0][0], f"{name} + Qiskit"))
        greedy_seconds = greedy_seconds or seconds + routing
        if Circuit.parse(text).two_qubit_gates <= tools.MOST_GATES_FOR_TKET and (
            answer := capped.call(cap, tools.route_with_tket, text, device)
        ):
            counts.append((answer[0][0], f"{name} + TKET"))
    return (*min(counts), greedy_seconds)


def ours(code: Code, device: Device, effort: str) -> tuple[int, float]:
    began = time.perf_counter()
    encoder = compile_encoder(code, device, effort=effort)
    seconds = time.perf_counter() - began
    assert_encodes(encoder, code)
    return encoder.metrics.two_qubit_gates, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cap", type=float, default=10, help="seconds for a peer's synthesis, and for each routing")
    parser.add_argument("--only", default="", help="a regular expression over the codes' names")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs", help="the folder that holds benchmarks.md")
    settings = parser.parse_args()

    codes = sorted(map(load_code, (ROOT / "benchmarks" / "codes").glob("*.json")), key=lambda code: (code.n, code.name))
    for warm_up in ("surface-7", "surface-9"):
        compile_encoder(warm_up, "ibm-fez", effort="fast")
    cells, capped = [], tools.Capped()
    try:
        for code in (code for code in codes if re.search(settings.only, code.name)):
            encoders = peer_encoders(code, capped, settings.cap)
            for device in devices_for(code):
                peer = best_peer(encoders, device, capped, settings.cap)
                figures = (*ours(code, device, "normal"), *ours(code, device, "fast"), *peer)
                cells.append(Cell(code.name, code.n, device.name.partition(":")[0], *figures))
                print(cells[-1], file=sys.stderr, flush=True)
    finally:
        capped.close()

    text = table(cells, settings.cap, capped.timeouts)
    print(text)
    page = settings.docs / "benchmarks.md"
    marked = re.compile(r"(?<=<!-- peers -->\n).*(?=<!-- end of peers -->)", re.DOTALL)
    page.write_text(marked.sub(lambda _: text, page.read_text(encoding="utf-8")), encoding="utf-8")
    plot(cells, settings.docs / "benchmarks.svg")


if __name__ == "__main__":
    main()
