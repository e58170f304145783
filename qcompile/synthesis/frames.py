"""Encoding a code that is CSS in disguise as the CSS code, followed by a one-qubit gate on each qubit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from qcompile.codes.code import Code
from qcompile.codes.css_frame import css_frame, turned, turned_rows
from qcompile.ir.circuit import Gate
from qcompile.ir.encoder import Encoder
from qcompile.options import Options

# The search treats all letters alike. Only the gauge fixings do not, and the hunt for a large code's geometry.
_FROM_QUBITS = 36


def helpful_frame(code: Code, options: Options) -> tuple[str, ...] | None:
    """The gates that make the code CSS, if it is not, and if that is likely to shorten the circuit."""
    # The fixings `x` and `z` name the letters as the code has them.
    may_help = options.gauge_fix == "auto" if code.r and options.gauge == "zero" else code.n >= _FROM_QUBITS
    frame = css_frame(code) if may_help and not options.css_gates else None
    return frame if frame and set(frame) != {"I"} else None


def through_frame(encoder: Encoder, frame: Sequence[str], stage: Callable[[Encoder], Encoder]) -> Encoder:
    """Run a stage on the encoder of the CSS code."""
    plain = _followed_by(encoder, frame, turned(encoder.code, frame))
    found = stage(plain)
    return disguised(found, frame, encoder.code, has_own_logicals=found.code is not plain.code)


def disguised(encoder: Encoder, frame: Sequence[str], code: Code, *, has_own_logicals: bool) -> Encoder:
    """From an encoder of the CSS code, one of the code as it was given."""
    undo = [Gate(name, (0,)).inverse().name for name in frame]
    if has_own_logicals:
        code = code.with_logicals(
            *(turned_rows(rows, undo) for rows in (encoder.code.logical_x, encoder.code.logical_z))
        )
    return _followed_by(encoder, undo, code)


def _followed_by(encoder: Encoder, names: Sequence[str], code: Code) -> Encoder:
    gates = (Gate(name, (wire,)) for name, wire in zip(names, encoder.outputs, strict=True) if name != "I")
    return replace(encoder.with_gates([*encoder.circuit, *gates]), code=code)
