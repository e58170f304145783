"""Our predicted error per round of the surface code on Willow, beside Google's measurement, in thousandths.

    python benchmarks/memory_willow.py [--effort fast] [--failures N]

Google Quantum AI, "Quantum error correction below the surface code threshold", arXiv:2408.13687, gives the error at
distance 7 and the factor for each step of two. The figures for distances 3 and 5 are derived from those.
"""

from __future__ import annotations

import argparse

from qcompile import compile_memory

MEASURED_AT_7, MEASURED_FACTOR = 1.43e-3, 2.14
ROUNDS = 32
"""Enough that the perfect ends of a prediction hardly flatter it."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--failures", type=int, default=1500, help="to sample for each state")
    parser.add_argument("--effort", choices=["fast", "normal", "high"], default="normal")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    print("| Code | Distance kept | Round, µs | Predicted | Google | Predicted / Google | Decoder |")
    print("|---" * 7 + "|")
    for distance in (3, 5, 7):
        memory = compile_memory(f"surface-{distance}", "google-willow", effort=args.effort, jobs=args.jobs)
        ours = memory.predict(rounds=ROUNDS, failures=args.failures)
        google = MEASURED_AT_7 * MEASURED_FACTOR ** ((7 - distance) / 2)
        print(
            f"| surface-{distance} | {memory.distance} | {1e6 * ours.round_seconds:.2f} "
            f"| {1e3 * ours.error_per_round:.2f} ± {1e3 * ours.error_bar:.2f} | {1e3 * google:.2f} "
            f"| {ours.error_per_round / google:.2f} | {ours.decoder} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
