"""Making a circuit exact when it is right up to one-qubit gates at its start."""

from __future__ import annotations

from qcompile.algebra.gf2 import set_bits, solve
from qcompile.ir.circuit import Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.local_clifford import gate_with_images
from qcompile.ir.pullback import Pullback


def repair_signs(encoder: Encoder) -> Encoder:
    """Put X on zero wires and a Clifford gate on each input, first of all, so that every sign and letter is right.

    The circuit must already carry each stabilizer back to Z operators on zero wires, and each logical pair back
    to its own input. What cannot be repaired is left for `verify` to name.
    """
    code, back = encoder.open_code, Pullback(encoder)
    checks = [*map(back.of_code_operator, code.stabilizer_basis), *map(back.of_z, encoder.borrowed)]
    wrong = sum(check.negative << index for index, check in enumerate(checks))
    flips = solve([check.z for check in checks], wrong, back.width) or 0
    repairs = [Gate("X", (encoder.qubits[position],)) for position in set_bits(flips)]

    for qubit, *pair in zip(encoder.inputs, code.logical_x, code.logical_z, strict=True):
        x, z = (
            "+-"[(found.negative + (found.z & flips).bit_count()) % 2] + found.letter(back.position[qubit])
            for found in map(back.of_code_operator, pair)
        )
        if len({x[1], z[1], "I"}) == 3 and (name := gate_with_images(x, z)) != "I":
            repairs.append(Gate(name, (qubit,)))
    return encoder.with_gates([*repairs, *encoder.circuit])
