"""Encoding with the primary generators of the stabilizer alone: the paper's algorithm 2, corrected."""

from __future__ import annotations

from dataclasses import replace

from qcompile.algebra.pauli import Pauli
from qcompile.algebra.standard_form import reduce_to_standard_form
from qcompile.codes.code import Code
from qcompile.codes.fixing import gauge_fixing
from qcompile.errors import InputError
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.options import Gauge, GaugeFix
from qcompile.synthesis.freedom import bases_to_try, cheapest
from qcompile.synthesis.standard_form import encoder_of, form_for


def encode_by_standard_form_2(code: Code, gauge: Gauge, gauge_fix: GaugeFix, free_logicals: bool) -> Encoder:
    """Apply no gauge operator as a generator.

    The stabilizer's generators, applied to zeros, make a state that fixes the Z-type gauge operators and no others.
    The paper takes its encoded operators modulo any r gauge operators, which can entangle the data with the gauge;
    we take them modulo those that are really fixed. To fix X-type operators, X and Z exchange roles throughout.
    """
    if gauge == "any" and code.r:
        raise InputError(
            f"standard-form-2 needs its gauge qubits in zero, so it cannot leave the {code.r} of "
            f"{code.name or 'this code'} in any state. Use --gauge zero, or the method standard-form or conjugation."
        )
    methods = {"z": _fixing_z, "x": _fixing_x}
    return cheapest(methods[basis](code, free_logicals) for basis in bases_to_try(code, gauge_fix))


def _fixing_z(code: Code, free_logicals: bool) -> Encoder:
    fixing = [pair for pair in gauge_fixing(code, "z") if not pair[0].x]
    own_primary = reduce_to_standard_form(code.stabilizer_basis, code.n).primary
    return encoder_of(code, form_for(code, fixing), fixing, free_logicals=free_logicals, primary=own_primary)


def _fixing_x(code: Code, free_logicals: bool) -> Encoder:
    dual = _exchanged(code)
    encoder = _fixing_z(dual, free_logicals)
    hadamards = Circuit(Gate("H", (qubit,)) for qubit in range(code.n))
    found = code if encoder.code is dual else _exchanged(encoder.code)
    return replace(encoder, code=found, circuit=encoder.circuit + hadamards)


def _exchanged(code: Code) -> Code:
    """The code after H on every qubit."""
    stabilizers, gauge, xs, zs = (
        [Pauli(code.n, row.z, row.x, row.negative ^ bool((row.x & row.z).bit_count() & 1)) for row in rows]
        for rows in (code.stabilizers, code.gauge, code.logical_x, code.logical_z)
    )
    return Code(stabilizers, gauge=gauge, logical_x=xs, logical_z=zs, name=code.name, blocks=code.blocks)
