"""Code -> Encoder, a file per method."""

from __future__ import annotations

from qcompile.codes.code import Code
from qcompile.ir.encoder import Encoder
from qcompile.options import Options
from qcompile.synthesis.conjugation import encode_by_conjugation
from qcompile.synthesis.standard_form import encode_by_standard_form
from qcompile.synthesis.standard_form_2 import encode_by_standard_form_2

_METHODS = {
    "standard-form": encode_by_standard_form,
    "standard-form-2": encode_by_standard_form_2,
    "conjugation": encode_by_conjugation,
}


def synthesize(code: Code, options: Options) -> Encoder:
    """An encoder on wires 0 to n - 1 by `options.method`, with code qubit j ending on wire j.

    `auto` gives the standard form, from which the search starts. If the logicals are free, the encoder's code may
    have others than the code given.
    """
    name = "standard-form" if options.method == "auto" else options.method
    free_logicals = options.logicals == "free" or not code.logicals_given
    return _METHODS[name](code, options.gauge, options.gauge_fix, free_logicals).with_stage("synthesis", name)
