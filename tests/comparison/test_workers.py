import json
import os
import subprocess
import sys
import time

import psutil
import pytest

from qcompile import InputError
from qcompile._support.processes import LocalWorkers
from qcompile.comparison import compare, sweep
from tests.comparison.sweeps import timeless


def test_a_script_without_a_main_guard_gets_the_same_rows_from_two_jobs(tmp_path):
    request = {"codes": ["five-qubit", "steane"], "devices": ["line:6", "grid:3x3"], "effort": "fast"}
    expected = timeless(compare(**request, jobs=1))
    script = tmp_path / "script.py"
    script.write_text(
        f"import json\nfrom qcompile.comparison import compare\nprint(json.dumps(compare(**{request}, jobs=2)))"
    )
    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert timeless(json.loads(printed.stdout)) == expected


def test_workers_survive_errors_noise_and_each_others_deaths():
    with LocalWorkers(1) as pool:
        assert pool.submit(print, "not an answer", flush=True).result() is None
        assert isinstance(pool.submit(int, "x").exception(), ValueError)
        first = pool.submit(os.getpid).result()
        psutil.Process(first).kill()
        assert pool.submit(os.getpid).result() != first
        assert "died twice" in str(pool.submit(os._exit, 9).exception())
        last = pool.submit(os.getpid).result()
        endless = pool.submit(time.sleep, 3600)
    assert endless.done()
    assert not psutil.pid_exists(last)


def test_a_worker_with_another_qcompile_is_refused(monkeypatch):
    monkeypatch.setattr(sweep, "fingerprint", lambda: "0.0.1+old")
    with pytest.raises(InputError, match="Install the same qcompile"):
        compare(["steane", "shor"], "all-to-all", methods="conjugation", jobs=2)
