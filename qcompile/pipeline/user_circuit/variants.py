"""The encoder inside an exported decoder or experiment."""

from __future__ import annotations

from dataclasses import replace

import stim

from qcompile.algebra.gf2 import Span, set_bits, solve
from qcompile.algebra.pauli import Pauli
from qcompile.codes.fixing import OPEN
from qcompile.errors import InputError, VerificationError
from qcompile.io.circuits.source import FROM_Z, Operation, UserCircuit
from qcompile.io.header import Header
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.pullback import Pullback
from qcompile.pipeline.user_circuit.claim import Claim

_END = "the end"


def inverted(brought: UserCircuit) -> UserCircuit:
    """The encoder that a decoder undoes."""
    brought.require_unitary()
    if brought.reset:
        raise VerificationError(f"the decoder resets wire {min(brought.reset)}, and so erases what it is given.")
    gates = [Operation.of_gate(step.gate.inverse(), step.place) for step in brought.operations if step.gate]
    return replace(brought, operations=tuple(reversed(gates)), starts=brought.ends, ends=brought.starts)


def preparation_in(brought: UserCircuit, claim: Claim, header: Header) -> tuple[UserCircuit, Claim]:
    """The part of an experiment that makes the encoded state, once the rest is known to measure what it says."""
    brought.require_unitary()
    code, inputs = claim.code, claim.inputs
    if code is None or inputs is None or len(header.prepare) != len(inputs):
        raise InputError(f"{brought.source} holds an experiment on another code or other inputs than these.")
    prepared = iter(header.prepare)
    state = tuple(next(prepared) if symbol == OPEN else symbol for symbol in claim.state or (OPEN,) * code.k)
    left_open = tuple(wire for wire, symbol in zip(inputs, header.prepare, strict=True) if symbol == OPEN)
    encoder = Encoder(code, brought.circuit, left_open, claim.outputs, state=state)
    if header.measure:
        read = {step.qubits[0] for step in brought.measurements if not step.turn}
        for wire in sorted(set(encoder.qubits if header.measure == "undo" else claim.outputs) - read):
            if not brought.measures_all:
                raise VerificationError(f"the experiment does not end by measuring wire {wire} in Z.")
    in_bits = [wire for register in brought.registers for wire in register]
    if header.measure not in (None, "undo") and in_bits and tuple(in_bits[: code.n]) != claim.outputs:
        raise VerificationError("the experiment does not write the outcome of each code qubit i to bit i.")
    gates = [step for step in brought.operations if step.gate]
    if header.measure == "undo":
        flipped = {wire for wire, symbol in zip(inputs, header.prepare, strict=True) if symbol in ("1", "-", "-i")}
        steps = gates[: _turning_point(encoder, flipped)]
    else:
        bases = header.measure.upper() * code.n if header.measure in ("x", "z") else header.bases
        ending = _back_from_measurement(encoder, bases) if header.measure else []
        outputs = set(claim.outputs)
        flags = [step for step in brought.operations if not step.gate and outputs.isdisjoint(step.qubits)]
        steps = [*gates, *(Operation.of_gate(gate, _END) for gate in ending), *flags]
    found = replace(brought, operations=tuple(steps), unseen_angles={}, detectors=_on_flags(brought, steps))
    return found, replace(claim, inputs=left_open, gauge_inputs=(), state=encoder.state)


def _back_from_measurement(encoder: Encoder, bases: str) -> list[Gate]:
    """Gates that lead from just before the measurement back to the encoded state, if any do.

    Native circuits leave out the rotations about Z that a measurement hides. An S on a wire multiplies each operator
    with X or Y there by Z, so the missing ones solve a linear system, and so do the missing Z gates.
    """
    code, outputs = encoder.open_code, encoder.outputs
    turn = [Gate(name, (wire,)) for wire, letter in zip(outputs, bases, strict=True) for name in FROM_Z[letter]]
    rows = [*code.stabilizers, *code.logical_x, *code.logical_z]
    whole_turn = stim.Circuit("\n".join(f"{name} {j}" for j, letter in enumerate(bases) for name in FROM_Z[letter]))
    rows = [Pauli.from_stim(row.to_stim().after(whole_turn)) for row in rows]
    back = Pullback(encoder)
    unknown, bits = back.mask(encoder.inputs), [back.mask((wire,)) for wire in encoder.inputs]

    def visible(operator: Pauli) -> int:
        return operator.x | (operator.z & unknown) << back.width

    def stacked(vectors: list[int]) -> int:
        return sum(vector << 2 * back.width * index for index, vector in enumerate(vectors))

    wanted = [0] * len(code.stabilizers) + bits + [bit << back.width for bit in bits]
    gap = stacked([visible(back.of_code_operator(row)) ^ want for row, want in zip(rows, wanted, strict=True)])
    z_origins = [visible(back.of_z(wire)) for wire in outputs]
    effects = (stacked([origin * (row.x >> j & 1) for row in rows]) for j, origin in enumerate(z_origins))
    gates = [Gate("S", (outputs[j],)) for j in set_bits(Span(effects).express(gap) or 0)]
    turned = Pullback(encoder.with_gates([*encoder.circuit, *gates]))
    wrong = sum(turned.of_code_operator(row).negative << index for index, row in enumerate(rows))
    flips = solve([row.x for row in rows], wrong, code.n) or 0
    return [*gates, *(Gate("Z", (outputs[j],)) for j in set_bits(flips)), *turn]


def _turning_point(encoder: Encoder, flipped: set[int]) -> int:
    """After how many gates an `undo` experiment holds the encoded state. Not every format keeps the barrier there."""
    code, place = encoder.open_code, {wire: index for index, wire in enumerate(encoder.qubits)}
    width, outputs = len(place) + code.k, [place[wire] for wire in encoder.outputs]

    def on(wire: int, letter: str) -> stim.PauliString:
        return stim.PauliString(width) * stim.PauliString(f"{letter}{wire}")

    # Each open input is entangled with a reference qubit, as in the check of a lowering.
    simulator, references = stim.TableauSimulator(), dict(zip(encoder.inputs, range(len(place), width), strict=True))
    promises = [row.placed(outputs, width).to_stim() for row in code.stabilizers]
    promises += [on(place[wire], "Z") for wire in encoder.borrowed]
    for (wire, reference), *pair in zip(references.items(), code.logical_x, code.logical_z, strict=True):
        simulator.do(stim.Circuit(f"H {reference}\nCX {reference} {place[wire]}"))
        promises += [row.placed(outputs, width).to_stim() * on(reference, p) for p, row in zip("XZ", pair, strict=True)]
    gates = encoder.circuit.relabelled(place).gates
    for done in range(len(gates) + 1):
        broken = next((i for i, row in enumerate(promises) if simulator.peek_observable_expectation(row) != 1), None)
        if broken is None:
            break
        promises.insert(0, promises.pop(broken))  # It is likely to be broken after the next gate too.
        simulator.do(Circuit(gates[done : done + 1]).to_stim())
    else:
        raise VerificationError("at no point does the experiment hold the encoded state.")
    simulator.do(Circuit(gates[done:]).to_stim())
    for wire, index in place.items():
        outcome = on(index, "Z") * (on(references[wire], "Z") if wire in references else -1 if wire in flipped else 1)
        if simulator.peek_observable_expectation(outcome) != 1:
            raise VerificationError(f"the experiment does not undo its encoder: wire {wire} does not end as it began.")
    return done


def _on_flags(brought: UserCircuit, steps: list[Operation]) -> tuple[tuple[int, ...], ...] | None:
    """The detectors on the measurements that are left, renumbered."""
    if brought.detectors is None:
        return None
    left = {step for step in steps if step.measures}
    new = {old: new for new, old in enumerate(i for i, step in enumerate(brought.measurements) if step in left)}
    return tuple(tuple(new[i] for i in check) for check in brought.detectors if all(i in new for i in check))
