"""Code -> Encoder, a file per method."""

from __future__ import annotations

from dataclasses import replace

from qcompile._support.control import Control
from qcompile.codes.code import Code
from qcompile.codes.css_frame import turned
from qcompile.ir.encoder import Encoder
from qcompile.options import Options
from qcompile.synthesis.conjugation import encode_by_conjugation
from qcompile.synthesis.frames import disguised, helpful_frame
from qcompile.synthesis.standard_form import encode_by_standard_form
from qcompile.synthesis.standard_form_2 import encode_by_standard_form_2

_METHODS = {
    "standard-form": encode_by_standard_form,
    "standard-form-2": encode_by_standard_form_2,
    "conjugation": encode_by_conjugation,
}
# The standard form of a lattice code has about n**1.5 gates, so from here on it and its passes take longer.
_LOCAL_FROM = 200


def synthesize(code: Code, options: Options) -> Encoder:
    """An encoder on wires 0 to n - 1 by `options.method`, with code qubit j ending on wire j.

    `auto` gives a quick rival for the search: the standard form or, for a large sparse code, local steps. If the
    logicals are free, the encoder's code may have others than the code given.
    """
    free_logicals = options.logicals == "free" or not code.logicals_given
    if options.method == "auto" and (frame := helpful_frame(code, options)):
        plain = turned(code, frame, keeps_logicals=code.logicals_given or options.logicals != "free")
        encoder = synthesize(plain, options)
        has_own = encoder.code is not plain or (not code.logicals_given and options.logicals == "free")
        return disguised(encoder, frame, code, has_own_logicals=has_own)
    if options.method == "auto" and code.n >= _LOCAL_FROM and (found := _by_local_steps(code, options)):
        return found.with_stage("synthesis", "local")
    name = "standard-form" if options.method == "auto" else options.method
    return _METHODS[name](code, options.gauge, options.gauge_fix, free_logicals).with_stage("synthesis", name)


def _by_local_steps(code: Code, options: Options) -> Encoder | None:
    from qcompile.synthesis.local import Budget, encode_locally, local_supports, unrouted_layout

    if (supports := local_supports(code)) is None:
        return None
    layouts = [unrouted_layout(code.n, supports)]
    return encode_locally(code, layouts, replace(options, inputs=None), Budget(rows_compared=[1]), Control(jobs=1))
