"""Reading a million shots of surface-5 over 10 rounds from each kind of file, beside the loader of its own library.

    python benchmarks/reading_shots.py [--shots N]

Needs the extra `ibm`. Each reading is a process of its own, whose peak memory includes its imports; the time does not.
"""

from __future__ import annotations

import argparse
import json
import multiprocessing
import re
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import stim

CIRCUIT = stim.Circuit.generated(
    "surface_code:rotated_memory_z", distance=5, rounds=10, before_measure_flip_probability=0.01
)
WIDTH = CIRCUIT.num_measurements
FILES = {"shots.b8": "Stim, b8", "shots.01": "Stim, 01", "ibm.json": "IBM, RuntimeEncoder", "cirq.json": "Cirq, JSON"}


def write(folder: Path, shots: int) -> None:
    import cirq
    from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult
    from qiskit_ibm_runtime import RuntimeEncoder

    rows = CIRCUIT.compile_sampler(seed=1).sample(shots, bit_packed=True)
    for format in ("b8", "01"):
        stim.write_shot_data_file(data=rows, path=folder / f"shots.{format}", format=format, num_measurements=WIDTH)
    result = PrimitiveResult([SamplerPubResult(DataBin(c=BitArray(rows[:, ::-1].copy(), WIDTH)))])
    (folder / "ibm.json").write_text(json.dumps(result, cls=RuntimeEncoder))
    keys = np.array_split(np.unpackbits(rows, axis=1, count=WIDTH, bitorder="little"), 11, axis=1)
    cirq.to_json(cirq.ResultDict(measurements={f"c{i:03}": bits for i, bits in enumerate(keys)}), folder / "cirq.json")


def ours(path: Path) -> Callable[[], object]:
    from qcompile import load_device
    from qcompile.io.counts.outcomes import read_shots
    from qcompile.ir.program import Measure, Program

    program = Program.from_body([Measure(tuple(range(WIDTH)))], load_device("all-to-all"))
    return partial(read_shots, path, program, "stim" if path.stem == "shots" else None)


def theirs(path: Path) -> Callable[[], object]:
    if path.stem == "ibm":
        from qiskit_ibm_runtime import RuntimeDecoder

        return lambda: json.loads(path.read_text(), cls=RuntimeDecoder)
    if path.stem == "cirq":
        import cirq

        return partial(cirq.read_json, path)
    return partial(stim.read_shot_data_file, path=path, format=path.suffix[1:], num_measurements=WIDTH, bit_packed=True)


def measure(reader: Callable[[Path], Callable[[], object]], path: Path) -> tuple[float, int]:
    """Seconds of CPU, and the peak in MB as Linux reports it."""
    read, began = reader(path), time.process_time()
    read()
    seconds = time.process_time() - began
    return seconds, int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) // 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--shots", type=int, default=1_000_000)
    shots = parser.parse_args().shots
    print("| File | Size | Ours | Its library's loader | Ratio of times |\n|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as name,
        multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool,
    ):
        pool.apply(write, (Path(name), shots))
        for file, title in FILES.items():
            path = Path(name, file)
            found = [pool.apply(measure, (reader, path)) for reader in (ours, theirs)]
            cells = " | ".join(f"{seconds:.1f} s, {peak} MB" for seconds, peak in found)
            print(f"| {title} | {path.stat().st_size / 1e6:.0f} MB | {cells} | {found[0][0] / found[1][0]:.1f} |")


if __name__ == "__main__":
    main()
