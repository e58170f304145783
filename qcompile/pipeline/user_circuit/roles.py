"""From a unitary circuit to an encoder: its inputs, and the code or logical basis that it implies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import stim

from qcompile.algebra.gf2 import Span, from_matrix, set_bits, to_matrix
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import independent
from qcompile.codes.code import Code
from qcompile.errors import InputError, VerificationError
from qcompile.io.circuits.source import UserCircuit
from qcompile.io.header import Wires
from qcompile.ir.circuit import Circuit
from qcompile.ir.encoder import Encoder
from qcompile.ir.pullback import Pullback
from qcompile.pipeline.user_circuit.claim import Claim


def as_encoder(brought: UserCircuit, claim: Claim) -> Encoder:
    """The circuit's gates as an all-to-all encoder, not yet verified.

    The result has the circuit's own logical basis if the claim allows any, or if its code names no logicals.
    """
    circuit, code = _gates_with_spares_in_z(brought, claim.outputs), claim.code
    if code is None:
        code = _implied_code(circuit, claim.inputs or (), claim.gauge_inputs, claim.outputs)
        return Encoder(code, circuit, claim.inputs or (), claim.outputs, claim.gauge_inputs)
    own_basis = (claim.any_basis or not code.logicals_given) and not claim.state
    encoder = Encoder(code, circuit, claim.inputs or (), claim.outputs, claim.gauge_inputs, state=claim.state)
    if claim.inputs is None:
        inputs = _find_inputs(encoder, in_order=not own_basis)
        if erased := sorted(brought.reset.intersection(inputs)):
            raise VerificationError(f"the circuit resets wire {erased[0]}, where a logical qubit would have to enter.")
        before_layout = {wire: name for name, wire in brought.starts.items()}
        ordered = sorted(inputs, key=lambda wire: before_layout.get(wire, wire)) if own_basis else inputs
        encoder = replace(encoder, inputs=tuple(ordered))
    return replace(encoder, code=_in_circuit_basis(encoder)) if own_basis and code.k else encoder


def _gates_with_spares_in_z(brought: UserCircuit, outputs: Wires) -> Circuit:
    """A spare wire that is measured in X or Y may end in that basis's zero."""
    turns = {m.qubits[0]: m.turn for m in reversed(brought.measurements) if len(m.qubits) == 1}
    spares = sorted(turns.keys() - outputs)
    return brought.circuit + Circuit(gate for wire in spares for gate in turns[wire] if gate.name != "X")


def _implied_code(gates: Circuit, inputs: Wires, gauge_inputs: Wires, outputs: Wires) -> Code:
    """Z on each zero wire becomes a stabilizer, and X and Z on the other wires become logical and gauge operators."""
    wires = sorted(gates.qubits.union(inputs, gauge_inputs, outputs))
    position = {wire: index for index, wire in enumerate(wires)}
    circuit = gates.relabelled(position).to_stim()
    circuit.append("I", [len(wires) - 1])
    tableau, kept = stim.Tableau.from_circuit(circuit), [position[wire] for wire in outputs]
    spare = sum(1 << position[wire] for wire in set(wires).difference(outputs))

    def images(letters: str, sources: Sequence[int]) -> list[Pauli]:
        rows = []
        for wire in sources:
            for letter in letters:
                image = Pauli.from_stim((tableau.x_output if letter == "X" else tableau.z_output)(position[wire]))
                if image.x & spare:
                    raise _not_spare(wires[next(set_bits(image.x & spare))])
                x, z = from_matrix(to_matrix([image.x, image.z], len(wires))[:, kept])
                rows.append(Pauli(len(kept), x, z, image.negative))
        return rows

    for index in set_bits(spare):
        if tableau.inverse_z_output(index).sign == -1:
            raise _not_spare(wires[index])
    zeros = sorted(set(wires).difference(inputs, gauge_inputs))
    return Code(
        independent(images("Z", zeros)),
        gauge=images("XZ", gauge_inputs),
        logical_x=images("X", inputs),
        logical_z=images("Z", inputs),
    )


def _not_spare(wire: int) -> InputError:
    return InputError(f"wire {wire} is not an output, but it does not end in |0>. Add it to the outputs.")


def _find_inputs(encoder: Encoder, *, in_order: bool) -> Wires:
    """The wires where the logicals come from: exact if the circuit is right, else the likeliest, for `verify` to judge.

    Carried back, a right encoder's logicals have X or Y on inputs alone, and its stabilizers avoid the inputs.
    """
    code, back = encoder.open_code, Pullback(encoder)
    checked = 0
    for stabilizer in map(back.of_code_operator, code.stabilizer_basis):
        checked |= stabilizer.x | stabilizer.z
    pairs = [tuple(map(back.of_code_operator, pair)) for pair in zip(code.logical_x, code.logical_z, strict=True)]
    flipped = 0
    for x, z in pairs:
        flipped |= x.x | z.x
    free, chosen = ~back.mask(encoder.gauge_inputs) & (1 << back.width) - 1, []
    for x, z in pairs:
        likely = x.x & z.z ^ x.z & z.x if in_order else flipped
        found = next(filter(None, (free & likely & ~checked, free & likely, free & ~checked, free)))
        chosen.append(next(set_bits(found)))
        free ^= 1 << chosen[-1]
    return tuple(encoder.qubits[position] for position in chosen)


def _in_circuit_basis(encoder: Encoder) -> Code:
    """The code with those bare logicals that X and Z on the inputs become."""
    code, back = encoder.code, Pullback(encoder)
    data, unknown = back.mask(encoder.inputs), back.mask(encoder.inputs + encoder.gauge_inputs)
    if any(found.x or found.z & unknown for found in map(back.of_code_operator, code.stabilizer_basis)):
        return code  # No basis can help, and `verify` names the stabilizer.
    logicals, span = [*code.logical_x, *code.logical_z], Span()
    for index, logical in enumerate(logicals):
        found = back.of_code_operator(logical)
        if (found.x | found.z & unknown) & ~data:
            raise VerificationError(
                f"logical {'XZ'[index // code.k]}{index % code.k} ({logical}) is not encoded, in any logical basis: "
                f"no operator on the inputs {list(encoder.inputs)} alone becomes it."
            )
        span.add(found.x | (found.z & data) << back.width)

    def image(vector: int) -> Pauli:
        logical = product((logicals[index] for index in set_bits(span.express(vector) or 0)), code.n)
        return -logical if back.of_code_operator(logical).negative else logical

    bits = [back.mask((wire,)) for wire in encoder.inputs]
    return code.with_logicals([image(bit) for bit in bits], [image(bit << back.width) for bit in bits])
