"""Any Numba runs the kernels. `.ci/run` also compares whole searches on its public and its private interface."""

import os
import subprocess
import sys

import pytest

from qcompile._kernels.jit import takes_shortcuts

MASKS_IN_A_RECORD = """
import sys
from qcompile._kernels.jit import entry_kernel, kernel
from qcompile._kernels.masks import lowest, only, size
from qcompile._kernels.memory import Memory
from qcompile._kernels.records import Int8, Mask, PerLetter, Record, dtype_of

class Sets(Record):
    members: Mask
    counts: PerLetter[Int8]

@kernel
def add(sets, member):
    sets.members |= only(sets.members, member)

@entry_kernel
def fill(sets):
    add(sets, 200)
    add(sets, 70)
    sets.counts[2] = size(sets.members)
    return lowest(sets.members)

memory = Memory(dtype_of(Sets, 256), "Test")
print(fill(memory), memory.fields["counts"][2], "qcompile._kernels.shortcuts" in sys.modules)
"""


@pytest.mark.parametrize(("version", "expected"), [("0.68.1", True), ("0.60.0", False), ("0.69.0rc1", False)])
def test_only_a_tested_version_takes_shortcuts(monkeypatch, version, expected):
    monkeypatch.delenv("QCOMPILE_PUBLIC_NUMBA", raising=False)
    assert takes_shortcuts(version) == expected


def test_masks_and_records_work_through_the_public_interface(tmp_path):
    (tmp_path / "sets.py").write_text(MASKS_IN_A_RECORD)
    environment = os.environ | {"QCOMPILE_PUBLIC_NUMBA": "1"}
    run = subprocess.run([sys.executable, tmp_path / "sets.py"], capture_output=True, text=True, env=environment)
    assert run.stdout == "70 2 False\n", run.stderr


def test_a_disabled_jit_is_refused_and_the_named_methods_still_work(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    script = "import qcompile as q; print(q.compile_encoder('steane', method='standard-form').code.n); "
    run = subprocess.run([sys.executable, "-c", script + "q.compile_encoder('steane')"], capture_output=True, text=True)
    assert run.stdout == "7\n"
    assert "cannot run with NUMBA_DISABLE_JIT" in run.stderr.splitlines()[-1]
