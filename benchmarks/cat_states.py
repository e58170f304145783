"""Fault-tolerant cat states on all-to-all: our two-qubit gates beside SpiderCat's (arXiv:2603.05391).

    python benchmarks/cat_states.py [--effort fast]

SpiderCat's circuits have N - 1 + 2F CNOTs for F flags. F below is its lower bound, which its authors report to reach
for every size up to 50 and order up to 5. Their circuit files (github.com/boldar99/spidercat) have these counts at size
8 and order 2, size 12 and orders 2 and 4, and size 16 and orders 2 to 4; the other cells are from the bound alone.
"""

from __future__ import annotations

import argparse
import time

from qcompile import compile_encoder

ORDERS = (1, 2, 3, 4, 5)
FLAGS = {8: (1, 3, 4), 12: (1, 3, 5, 6, 7), 16: (1, 4, 7, 8, 9), 24: (1, 5, 9, 11, 13), 32: (1, 7, 12, 15, 17)}
"""For each size and order. At size 8, order 3 implies every higher one."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--effort", choices=["fast", "normal", "high"], default="normal")
    effort = parser.parse_args().effort
    print(f"| Size | {' | '.join(f'Order {order}' for order in ORDERS)} | Our longest CPU time |")
    print("|---" * (2 + len(ORDERS)) + "|")
    for size, flags in FLAGS.items():
        cells, longest = [""] * len(ORDERS), 0.0
        for order, theirs in zip(ORDERS, flags, strict=False):
            began = time.process_time()
            ours = compile_encoder(f"cat-{size}", fault_tolerant=order, effort=effort, jobs=1).circuit.two_qubit_gates
            longest = max(longest, time.process_time() - began)
            cells[order - 1] = f"{ours} / {size - 1 + 2 * theirs}"
        print(f"| {size} | {' | '.join(cells)} | {longest:.0f} s |", flush=True)


if __name__ == "__main__":
    main()
