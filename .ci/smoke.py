"""Use each dependency once, the way that qcompile uses it. Files are written to the current folder.

python .ci/smoke.py core decode google
python .ci/smoke.py encoder flags memory    # prints what the searches find, to compare between installations
"""

import contextlib
import io
import sys
from pathlib import Path

import stim

import qcompile
from qcompile.cli.app import main

FAST = ("--effort", "fast", "--jobs", "1")
QUICK = ("--method", "standard-form")


def run(*arguments: str) -> str:
    """What the command prints. It must succeed."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = main(arguments)
    if status:
        sys.exit(f"qcompile {' '.join(arguments)} ended with status {status}:\n{printed.getvalue()}")
    return printed.getvalue()


def encoder() -> None:
    print(qcompile.compile_encoder("golay", "grid:6x6", effort="fast", jobs=1).to_stim())


def flags() -> None:
    flagged = qcompile.compile_encoder("steane", "google-willow", state="0", fault_tolerant=1, effort="fast", jobs=1)
    print(flagged.to_stim())


def memory() -> None:
    print(qcompile.compile_memory("ZZI,IZZ", "grid:3x3", effort="fast", jobs=1).to_stim())


def core() -> None:
    assert "--device" in run("compile", "--help")
    assert "ibm-fez" in run("devices")
    Path("code.yaml").write_text("stabilizers:\n  - XXXX\n  - -ZZZZ\n")
    run("compile", "code.yaml", "-d", "ibm-fez", "--avoid", "0,2-3", "--state", "0", *FAST, "-o", "result.json")
    for format in ("stim", "cirq", "tket", "qasm2", "qasm3", "ibm"):
        run("export", "result.json", "--format", format, "-o", f"circuit.{format}")
        run("verify", f"circuit.{format}")
    for mapper in ("tket", "cirq"):
        run("compile", "steane", "-d", "grid:3x3", *QUICK, "--mapper", mapper)
    run("compile", "steane", "-d", "quantinuum-h2", *QUICK, "-o", "trap.json")
    run("compile", "surface-23", "-d", "grid:23x23", *FAST)
    run("draw", "result.json", "-o", "picture.png")
    assert Path("picture.png").read_bytes().startswith(b"\x89PNG")
    run("compare", "steane", "five-qubit", "-d", "line:7", *QUICK, "--jobs", "2", "-o", "report.html")
    graph = {"multigraph": False, "nodes": [{"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 1}]}
    assert qcompile.load_device(graph).allows(0, 1)


def decode() -> None:
    run("compile", "repetition-41", "-d", "ibm-fez", *FAST, "--prepare", "0", "--measure", "z", "-o", "long.json")
    Path("counts.json").write_text(f'{{"{"0" * 41}": 9, "{"0" * 20}1{"0" * 20}": 1}}')
    run("analyze", "long.json", "counts.json", "--from", "stim", "--decoder", "matching")
    run("compile", "surface-3", "-d", "google-willow", *QUICK, "--prepare", "0", "--measure", "z", "-o", "short.json")
    for decoder in ("tesseract", "bposd"):
        run("simulate", "short.json", "--shots", "2000", "--decoder", decoder)
    stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=4).to_file("rounds.stim")
    run("place", "rounds.stim", "-d", "google-willow", "-o", "placed.json")
    for format in ("cirq", "tket", "qasm3"):
        run("export", "placed.json", "--format", format, "-o", f"rounds.{format}")
    run("export", "placed.json", "--noisy", "--format", "stim", "-o", "noisy.stim")
    stim.Circuit.from_file("noisy.stim").compile_sampler(seed=0).sample_write(2000, filepath="shots.b8", format="b8")
    assert "correlated" in run("analyze", "placed.json", "shots.b8", "--from", "stim").lower()


def google() -> None:
    from cirq_google import engine

    processor = "willow_pink"
    chip = qcompile.Device.from_cirq(
        engine.create_device_from_processor_id(processor), engine.load_median_device_calibration(processor)
    )
    chip.save("willow.json")
    run("compile", "steane", "-d", "willow.json", *QUICK, "--format", "google", "-o", "job.pb")
    run("verify", "job.pb")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        {part.__name__: part for part in (encoder, flags, memory, core, decode, google)}[name]()
        print(f"-- {name}: passed", file=sys.stderr)
