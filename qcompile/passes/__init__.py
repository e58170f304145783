"""Encoder -> Encoder, a file per pass.

Every pass takes any correct encoder, before or after mapping. It leaves the inputs and outputs where they are, keeps
the circuit legal on its device, and keeps the two-qubit gates that remain on their pairs and in their order, so that
neither their count nor their depth can rise.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from qcompile.errors import InputError
from qcompile.ir.encoder import Encoder
from qcompile.options import Options
from qcompile.passes.cancel import cancel_gates
from qcompile.passes.couplers import obey_couplers
from qcompile.passes.drop_gauge import drop_gauge_gates
from qcompile.passes.drop_trivial import drop_trivial_gates
from qcompile.passes.fold import fold_gates
from qcompile.passes.fuse import fuse_gates
from qcompile.passes.orient import orient_gates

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


def run_passes(encoder: Encoder, options: Options) -> Encoder:
    """Run the passes that `options.passes` names, recording each as a stage."""
    for name in pass_names(options.passes):
        encoder = _run_default(encoder, options) if name == "default" else _run(name, encoder, options)
    return replace(encoder, gauge_inputs=()) if options.gauge == "zero" and encoder.gauge_inputs else encoder


def pass_names(passes: str | Sequence[str]) -> list[str]:
    """Read `none`, or a list or comma-separated text of names, among which `default` may stand."""
    names = passes.split(",") if isinstance(passes, str) else list(passes) if isinstance(passes, Sequence) else [passes]
    names = [name.strip() if isinstance(name, str) else name for name in names]
    if names == ["none"]:
        return []
    for name in names:
        if name not in ("default", *PASSES):
            raise InputError(
                f"there is no pass {name!r:.60}. Give default, none, or a list of these: {', '.join(PASSES)}."
            )
    return names


def _run(name: str, encoder: Encoder, options: Options) -> Encoder:
    if name != "drop-gauge":
        encoder = PASSES[name](encoder)
    elif options.gauge == "zero":
        encoder = drop_gauge_gates(encoder, options.gauge_fix)
    return encoder.with_stage("pass", name)


def _run_default(encoder: Encoder, options: Options) -> Encoder:
    if encoder.gauge_inputs and options.gauge == "zero":
        encoder = _run("drop-gauge", encoder, options)
    count = encoder.circuit.two_qubit_gates
    for name in _REPEATED:
        encoder = _run(name, encoder, options)
    while encoder.circuit.two_qubit_gates < count:
        count = encoder.circuit.two_qubit_gates
        for name in _REPEATED:
            if (shorter := PASSES[name](encoder)).circuit != encoder.circuit:
                encoder = shorter.with_stage("pass", name)
    return _run("orient", _run("fuse", encoder, options), options)
