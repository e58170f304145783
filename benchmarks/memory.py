"""Memories of 20 codes and devices: our error per round beside the best known, in thousandths.

    python benchmarks/memory.py [--only REGEX] [--effort high] [--failures N] [--jobs N]

`memory_figures.csv` has the distance that each cell should keep, and the figures of three other circuits, as
docs/benchmarks.md describes them. A ratio is given only where we keep exactly that distance.
"""

from __future__ import annotations

import argparse
import csv
import re
import time
from pathlib import Path
from statistics import geometric_mean

from memory_rating import device_named, rate_memory

from qcompile import compile_memory

HERE = Path(__file__).parent
REFERENCES = {"routed": "routed", "handmade": "hand-made", "prototype": "prototype"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", default="", help="a regular expression over 'code device'")
    parser.add_argument("--failures", type=int, default=1500, help="to sample for each state; 1500 gives about 2%%")
    parser.add_argument("--effort", choices=["fast", "normal", "high"], default="normal")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    options = vars(parser.parse_args())
    only, failures = options.pop("only"), options.pop("failures")
    print("| Code | Device | Distance | Ours | Best known | Ratio | Search, seconds |")
    print("|---" * 7 + "|")
    ratios = []
    for cell in csv.DictReader((HERE / "memory_figures.csv").read_text(encoding="utf-8").splitlines()):
        if not re.search(only, f"{cell['code']} {cell['device']}"):
            continue
        device, began = device_named(cell["device"]), time.perf_counter()
        memory = compile_memory(HERE / "codes" / f"{cell['code']}.json", device, **options)
        seconds, ours = time.perf_counter() - began, rate_memory(memory, failures)
        distance, beside, ratio = str(memory.distance), "", ""
        if memory.distance.lower < int(cell["distance"]):
            distance += f", short of {cell['distance']}"
        if known := [(float(cell[key]), name) for key, name in REFERENCES.items() if cell[key]]:
            best, source = min(known)
            beside = f"{1e3 * best:.3g}, {source}"
            if memory.distance.lower == int(cell["distance"]):
                ratios.append(ours.error / best)
                ratio = f"{ratios[-1]:.2f}"
        row = (cell["code"], cell["device"], distance, str(ours), beside, ratio, f"{seconds:.0f}")
        print(f"| {' | '.join(row)} |", flush=True)
    if ratios:
        print(
            f"\nOurs / best known over {len(ratios)} cell(s): {geometric_mean(ratios):.3f}, at worst {max(ratios):.2f}"
        )


if __name__ == "__main__":
    main()
