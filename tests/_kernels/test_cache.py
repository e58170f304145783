"""Whatever is wrong with the kernels' cache costs only time."""

import errno
import importlib.util
import sys
from pathlib import Path

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from qcompile._kernels.loading import load_kernel
from qcompile._support.control import Control
from qcompile.cli.progress import show_progress

SOURCE = "from qcompile._kernels.jit import entry_kernel\n@entry_kernel\ndef triple(number):\n    return 3 * number\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Import and call a kernel as a new process would, and return what the command line would have said."""
    (tmp_path / "tripling.py").write_text(SOURCE)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def run_anew(*, loads_first=True):
        spec = importlib.util.spec_from_file_location("tripling", tmp_path / "tripling.py")
        monkeypatch.setitem(sys.modules, "tripling", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        with show_progress() as progress:
            if loads_first:
                load_kernel(module.triple, [0], Control(progress=progress))
        assert module.triple(14) == 42
        return capsys.readouterr().err

    return run_anew


def flip_bits(data):
    """Within the machine code, where unpickling notices nothing."""
    at = len(data) // 8
    return data[:at] + bytes(byte ^ 1 for byte in data[at : at + 64]) + data[at + 64 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "crc"])
@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], flip_bits])
def test_a_damaged_file_is_compiled_anew(run, tmp_path, suffix, damage):
    run(loads_first=False)  # As on a cluster's worker.
    file = next(tmp_path.rglob(f"*.{suffix}"))
    file.write_bytes(damage(file.read_bytes()))
    assert "Later runs reuse them" in run()
    assert run() == ""


def test_a_full_disk_is_passed_over(run, monkeypatch, caplog):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", refuse)
    said = run()
    assert "Compiling" in said
    assert "reuse" not in said
    assert "No space left on device" in caplog.text


def test_a_folder_in_the_place_of_a_file_is_passed_over(run, tmp_path):
    run()
    index = next(tmp_path.rglob("*.nbi"))
    index.unlink()
    Path.mkdir(index)
    assert "reuse" not in run()
