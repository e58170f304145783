"""A time limit and Ctrl-C hold in every stage. `benchmarks/limits.py` has the seconds."""

import signal
import subprocess
import sys

import pytest

from qcompile import InputError, InputWarning, compile_encoder, passes
from qcompile._support import control
from qcompile._support.control import Control, checkpoint
from qcompile.ir import verification
from qcompile.mapping import fault_tolerant
from qcompile.pipeline import stages
from tests.judge import assert_encodes


def test_optional_work_is_left_at_a_checkpoint_and_other_work_is_not():
    late, steps = Control(time_limit=1e-9), []
    with late.optional():
        steps.append("begun")
        checkpoint()
        steps.append("finished")
    checkpoint()
    assert (steps, late.stopped_by) == (["begun"], "time-limit")


def test_finishing_work_within_the_grace_is_no_stop():
    late = Control(time_limit=1e-9)
    with late.finishing():
        checkpoint()
    assert late.stopped_by is None


def test_the_passes_are_left_out_once_the_grace_is_spent(monkeypatch):
    monkeypatch.setattr(control, "_GRACE_SECONDS", 0)
    encoder = compile_encoder("bacon-shor-3", "line:9", method="standard-form", time_limit=1e-9)
    assert_encodes(encoder)
    assert encoder.history.stopped_by == "time-limit"
    assert not {stage.name for stage in encoder.history.stages} & set(passes.PASSES)


def test_ctrl_c_in_a_pass_keeps_the_circuit(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setitem(passes.PASSES, "cancel", interrupt)
    encoder = compile_encoder("steane", "line:7", method="standard-form")
    assert_encodes(encoder)
    assert encoder.history.stopped_by == "interrupt"


def interrupted_search_for_flags(monkeypatch):
    """Its circuit counts as one that was never shortened."""

    def solve(problem, options, run):
        drafts = search(problem, options, run)
        run.interrupt()
        return drafts

    from qcompile.mapping.fault_tolerant.strategy import solve as search

    monkeypatch.setattr("qcompile.mapping.fault_tolerant.strategy.solve", solve)
    monkeypatch.setattr(fault_tolerant, "_RAW_FROM", 5)
    return compile_encoder("cat-8", fault_tolerant=2, effort="fast", jobs=1)


def test_a_stopped_search_for_flags_checks_the_order_once(monkeypatch):
    checks, check = [], verification.check_order
    monkeypatch.setattr(verification, "check_order", lambda *arguments: checks.append(check(*arguments)))
    monkeypatch.setattr(stages, "in_code_order", lambda encoder: encoder)
    encoder = interrupted_search_for_flags(monkeypatch)
    encoder.export("stim")
    assert (len(checks), encoder.history.stopped_by) == (1, "interrupt")


def test_a_stopped_search_whose_circuit_is_too_long_to_check_says_so(monkeypatch):
    monkeypatch.setattr(fault_tolerant, "_HASTY_TRIALS", 1)
    with pytest.raises(InputError, match="cut short"):
        interrupted_search_for_flags(monkeypatch)


def test_a_circuit_that_will_keep_no_shot_comes_with_a_warning(monkeypatch):
    monkeypatch.setattr(stages, "_HOPELESS_FAULTS", 0.005)
    with pytest.warns(InputWarning, match="will keep no shot"):
        compile_encoder("five-qubit", state="0", fault_tolerant=1, effort="fast", jobs=1)


@pytest.mark.parametrize(("order", "advice"), [("max", "such as 3"), (4, "3 at most")])
def test_the_advised_order_can_be_checked(order, advice):
    with pytest.raises(InputError, match=advice):
        compile_encoder("bivariate-bicycle-144", state="0", fault_tolerant=order)


@pytest.mark.parametrize(("name", "is_quiet"), [("qcompile", True), ("program.py", False)])
def test_ctrl_c_during_the_imports_has_no_traceback_in_our_command_alone(tmp_path, name, is_quiet):
    (tmp_path / name).write_text(
        "import signal, sys\n"
        "sys.addaudithook(lambda event, of: event == 'import' and of[0] == 'numpy' and signal.raise_signal(2))\n"
        "from qcompile.cli.app import main\n"
    )
    run = subprocess.run(
        [sys.executable, tmp_path / name, "compile", "steane"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert ((run.returncode, run.stderr) == (130, "Interrupted.\n")) == is_quiet
    assert ("KeyboardInterrupt" in run.stderr) != is_quiet
