"""Code -> Encoder, a file per method."""

from __future__ import annotations

import stim

from qcompile.algebra.symplectic import centralizer, partners
from qcompile.codes.code import Code
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.options import Options


def synthesize(code: Code, options: Options) -> Encoder:
    """An encoder on wires 0 to n - 1 by `options.method`, with code qubit j ending on wire j."""
    pairs = [*code.logical_x, *code.logical_z, *code.gauge_x, *code.gauge_z]
    xs = [*code.logical_x, *code.gauge_x, *partners(code.stabilizer_basis, centralizer(pairs, code.n))]
    zs = [*code.logical_z, *code.gauge_z, *code.stabilizer_basis]
    tableau = stim.Tableau.from_conjugated_generators(xs=[p.to_stim() for p in xs], zs=[p.to_stim() for p in zs])
    wires = tuple(range(code.n))
    free = wires[code.k : code.k + code.r] if options.gauge == "any" else ()
    return Encoder(code, Circuit.from_stim(tableau.to_circuit()), wires[: code.k], wires, free).with_stage(
        "synthesis", "elimination"
    )
