"""Our all-to-all encoders at high effort, with free logicals, beside the published records.

    python benchmarks/records.py

The records are those of the QECirc library and of MQT QECC's results manifest. We have not simulated their circuits.
"""

from __future__ import annotations

import sys
import time
from pathlib import Path

from qcompile import compile_encoder

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))
from tests.judge import assert_encodes  # noqa: E402

RECORDS = (
    ("five-qubit", 6, "QECirc"),
    ("steane", 9, "QECirc"),
    ("gottesman-8", 12, "MQT QECC"),
    ("reed-muller-15", 24, "MQT QECC"),
    ("hamming-15", 27, "QECirc"),
    ("color-17", 25, "MQT QECC"),
    ("golay", 47, "QECirc"),
    ("bivariate-bicycle-72", 239, "MQT QECC"),
    ("bivariate-bicycle-144", 544, "MQT QECC"),
)


def main() -> int:
    print("| Code | Ours | Record | Source | Our seconds |\n|---|---|---|---|---|")
    misses = 0
    for name, record, source in RECORDS:
        began = time.perf_counter()
        encoder = compile_encoder(ROOT / "benchmarks" / "codes" / f"{name}.json", effort="high", logicals="free")
        seconds, gates = time.perf_counter() - began, encoder.metrics.two_qubit_gates
        assert_encodes(encoder)
        misses += gates > record
        print(f"| {name} | {f'**{gates}**' if gates < record else gates} | {record} | {source} | {seconds:.1f} |")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
