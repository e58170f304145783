import json
import os
import socket
import sys
from concurrent.futures import Executor

import psutil
import pytest
from distributed import Client, LocalCluster

from qcompile import InputError, QcompileError, compile_encoder
from qcompile._support import cluster
from qcompile._support.cluster import connect
from qcompile.comparison import compare
from tests.comparison.sweeps import SWEEP, timeless


def start_cluster(**settings):
    """Even without a dashboard the scheduler serves HTTP, so that too is bound to loopback."""
    return LocalCluster(
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        threads_per_worker=1,
        silence_logs=50,
        **settings,
    )


@pytest.fixture(scope="module")
def address():
    compile_encoder("five-qubit", "line:5", effort="fast", jobs=1)  # Or each worker would compile the kernels.
    with start_cluster(n_workers=2, processes=True) as running:
        yield running.scheduler_address


def test_a_worker_killed_in_mid_sweep_changes_nothing(address, tmp_path):
    killed_at = []
    with Client(address, set_as_default=False) as client, connect(address) as executor:
        pids = client.run(os.getpid)

        def kill_a_busy_worker(report):
            if not killed_at and report.fraction:
                busiest, queue = max(client.processing().items(), key=lambda item: len(item[1]))
                assert queue
                psutil.Process(pids[busiest]).kill()
                killed_at.append(report.fraction)

        rows = compare(**SWEEP, executor=executor, progress=kill_a_busy_worker, results=tmp_path)
        client.wait_for_workers(2, timeout=120)
        assert len(set(pids.values()) & set(client.run(os.getpid).values())) == 1
    assert 0 < killed_at[0] < 1
    assert timeless(rows) == timeless(compare(**SWEEP, jobs=1))
    assert len(list(tmp_path.glob("*.json"))) == len(rows)


def test_one_search_on_the_cluster_gives_the_local_circuit(address):
    class Counting(Executor):
        submitted = 0

        def submit(self, *arguments, **keywords):
            self.submitted += 1
            return executor.submit(*arguments, **keywords)

    request = {"code": "five-qubit", "device": "line:5", "effort": "high", "seed": 4}
    with connect(address) as executor:
        remote = compile_encoder(**request, executor=(counting := Counting()))
    assert remote == compile_encoder(**request, jobs=1)
    assert counting.submitted > 1


def test_the_scheduler_option_gives_the_local_rows(address, cli):
    arguments = ["compare", "steane", "-d", "line:7", "--effort", "fast", "-f", "json", "-j", "1"]
    remote, local = cli(*arguments, "--scheduler", address), cli(*arguments)
    assert timeless(json.loads(remote.out)) == timeless(json.loads(local.out))


def test_workers_with_another_qcompile_are_refused(address, monkeypatch):
    monkeypatch.setattr(cluster, "fingerprint", lambda: "0.0.1+old")
    with pytest.raises(InputError, match="Install the same qcompile"), connect(address):
        pass


def test_a_worker_on_which_the_check_raises_is_refused_by_name(address):
    def set_broken(is_broken):
        from qcompile._support import fingerprint as module

        module.working = getattr(module, "working", module.fingerprint)
        module.fingerprint = (lambda: 1 / 0) if is_broken else module.working

    with Client(address, set_as_default=False) as client:
        worker = min(client.nthreads())
        client.run(set_broken, True, workers=[worker])
        try:
            with pytest.raises(InputError, match=f"{worker} could not say.*ZeroDivisionError"), connect(address):
                pass
        finally:
            client.run(set_broken, False, workers=[worker])


def test_a_scheduler_that_goes_away_ends_the_sweep_with_advice(caplog):
    with (
        start_cluster(n_workers=0, processes=True) as empty,
        pytest.raises(QcompileError, match="stopped before the sweep had ended"),
        connect(empty.scheduler_address, timeout=2) as executor,
    ):
        compare(**SWEEP, executor=executor, progress=lambda _: empty.close())
    assert "no workers yet" in caplog.text


def test_a_silent_address_is_bad_input():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        silent = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"), connect(silent, timeout=0.2):
            pass


@pytest.mark.parametrize("malformed", ["", "tcp://127.0.0.1:port", "pigeon://127.0.0.1:1"])
def test_a_malformed_address_is_bad_input_and_leaves_no_client_open(malformed):
    with pytest.raises(InputError, match="address"), connect(malformed, timeout=0.2):
        pass
    assert not [client for client in Client._instances if client.status == "connecting"]


def test_without_dask_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"dask\[distributed\]"), connect("tcp://127.0.0.1:8786"):
        pass
