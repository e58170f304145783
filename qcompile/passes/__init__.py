"""Encoder -> Encoder, a file per pass.

Every pass takes any correct encoder, before or after mapping. It leaves the inputs and outputs where they are, keeps
the circuit legal on its device, and keeps the two-qubit gates that remain on their pairs and in their order, so that
neither their count nor their depth can rise.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from qcompile._support.control import Control, checkpoint
from qcompile.errors import InputError, VerificationError
from qcompile.ir.encoder import Encoder
from qcompile.options import Options, Pass, Passes, name_of
from qcompile.passes.cancel import cancel_gates
from qcompile.passes.couplers import obey_couplers
from qcompile.passes.drop_gauge import drop_gauge_gates
from qcompile.passes.drop_trivial import drop_trivial_gates
from qcompile.passes.fold import fold_gates
from qcompile.passes.foreign import load_stage, run_foreign
from qcompile.passes.fuse import fuse_gates
from qcompile.passes.orient import orient_gates
from qcompile.plugins import PASS_GROUP, registered

__all__ = ["PASSES", "obey_couplers", "pass_names", "run_passes"]

PASSES: dict[str, Callable[[Encoder], Encoder]] = {
    "drop-gauge": drop_gauge_gates,
    "drop-trivial": drop_trivial_gates,
    "cancel": cancel_gates,
    "fold": fold_gates,
    "fuse": fuse_gates,
    "orient": orient_gates,
}
"""The passes by name, in their default order."""

# A gate that one of these removes can expose another to the rest.
_REPEATED = ("drop-trivial", "cancel", "fold")


def run_passes(encoder: Encoder, options: Options, control: Control | None = None) -> Encoder:
    """Run the passes that `options.passes` gives, recording each as a stage. After a stop, slow ones are left out."""
    control = control or Control(jobs=1)
    for stage in pass_names(options.passes):
        encoder = (
            _run_default(encoder, options, control) if stage == "default" else _run(stage, encoder, options, control)
        )
    return replace(encoder, gauge_inputs=()) if options.gauge == "zero" and encoder.gauge_inputs else encoder


def pass_names(passes: Passes) -> list[str | Pass]:
    """Read `none`, a function, or a list or comma-separated text of passes, among which `default` may stand."""
    given = passes.split(",") if isinstance(passes, str) else list(passes) if isinstance(passes, Sequence) else [passes]
    stages = [stage.strip() if isinstance(stage, str) else stage for stage in given]
    if stages == ["none"]:
        return []
    for stage in stages:
        if not (callable(stage) or stage in ("default", *PASSES) or stage in [*registered(PASS_GROUP)]):
            known = ", ".join({**PASSES, **registered(PASS_GROUP)})
            raise InputError(f"there is no pass {stage!r:.60}. Give default, none, or a list of these: {known}.")
    return stages


def _run(stage: str | Pass, encoder: Encoder, options: Options, control: Control) -> Encoder:
    """A pass that only shortens the circuit is optional. One that an option relies on, or the user's own, is not."""
    is_relied_on = (stage == "drop-gauge" and options.gauge_fix != "auto") or (stage == "orient" and options.css_gates)
    with control.finishing() if stage in [*PASSES] and not is_relied_on else nullcontext():
        checkpoint()
        return _applied(stage, encoder, options)
    return encoder


def _applied(stage: str | Pass, encoder: Encoder, options: Options) -> Encoder:
    name = name_of(stage)
    if stage == "drop-gauge":
        found = drop_gauge_gates(encoder, options.gauge_fix) if options.gauge == "zero" else encoder
    elif isinstance(stage, str) and stage in PASSES:
        found = _run_own(stage, encoder)
    else:
        function = stage if callable(stage) else load_stage(PASS_GROUP, stage, "pass")
        free = options.logicals == "free"
        found = run_foreign(
            f"the pass '{name}'",
            partial(function, encoder),
            encoder,
            encoder.device,
            free_logicals=free,
            repair=obey_couplers,
        )
    return found.with_stage("pass", name)


def _run_own(name: str, encoder: Encoder) -> Encoder:
    """A gate that only serves to catch faults looks needless to a pass, so a change that loses the order is undone."""
    found = PASSES[name](encoder)
    if found == encoder:
        return encoder
    if encoder.fault_tolerance:
        try:
            found.verify()
        except VerificationError:
            return encoder
    return found


def _run_default(encoder: Encoder, options: Options, control: Control) -> Encoder:
    if encoder.gauge_inputs and options.gauge == "zero":
        encoder = _run("drop-gauge", encoder, options, control)
    count = encoder.circuit.two_qubit_gates
    for name in _REPEATED:
        encoder = _run(name, encoder, options, control)
    while encoder.circuit.two_qubit_gates < count:
        count = encoder.circuit.two_qubit_gates
        for name in _REPEATED:
            if (shorter := _run(name, encoder, options, control)).circuit != encoder.circuit:
                encoder = shorter
    return _run("orient", _run("fuse", encoder, options, control), options, control)
