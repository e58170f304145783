"""A user's preparation with its measurements: its checks, its order, and its form as a unitary circuit with flags."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

import stim

from qcompile.algebra.gf2 import dependencies, from_matrix, set_bits, solve, to_matrix
from qcompile.algebra.pauli import Pauli, product
from qcompile.codes.code import Code
from qcompile.errors import InputError, QcompileError, VerificationError
from qcompile.io.circuits.source import Operation, UserCircuit
from qcompile.io.header import Wires
from qcompile.ir.body import Measure
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.encoder import Encoder
from qcompile.ir.fault_tolerance import FaultTolerance, check_order
from qcompile.ir.stim_form import spell_step
from qcompile.pipeline.user_circuit.claim import Claim

Checks = Sequence[Sequence[int]]
"""For each check, its measurements, counted from 0."""

_MOST_NAMED = 20
_TO_ZERO = {"+Z": (), "-Z": ("X",), "+X": ("H",), "-X": ("H", "X"), "+Y": ("H_YZ",), "-Y": ("H_YZ", "X")}


def as_flagged(brought: UserCircuit, claim: Claim, notices: list[str]) -> Encoder:
    """Check the order on the circuit as it stands, and return its unitary form, which is not yet verified."""
    if claim.gauge_inputs:
        raise InputError("a fault-tolerant preparation starts from |0> on every wire. Leave out --gauge-inputs.")
    whole, brought = brought, _with_flags_alone_measured(brought, claim.outputs)
    for step in brought.measurements if claim.order else ():
        if len(step.qubits) > 1:
            raise InputError(
                f"{brought.source}, {step.place}: the faults of a joint measurement depend on how a chip runs it. "
                "Write it as gates on one or two qubits, and a measurement of one. Without --fault-tolerant, the "
                "state alone is checked."
            )
    checks: Checks | None = None
    if claim.order or claim.checks:
        checks = brought.detectors if whole.detectors else None
        if len(brought.measurements) < len(whole.measurements):
            notices.append(
                f"{brought.source} ends by measuring code qubits. "
                "Those measurements, and detectors on them, are left out."
            )
    if checks is None and claim.checks is not None:
        checks = _stated_checks(brought, claim.checks)
    if checks is None:
        brought, checks = _with_every_check(brought)
        if claim.order and checks:
            notices.append(
                f"{brought.source} states no checks, so a shot counts as discarded if any of the {len(checks)} "
                "parities of its measurements that are certain without faults comes out wrong."
            )
    circuit, holders = unitary_form(brought, claim.outputs)
    code = claim.code or _prepared_state(circuit, claim.outputs)
    try:
        stim_circuit, places = _to_stim(brought.operations, checks)
        check_order(stim_circuit, code, claim.state, claim.outputs, claim.order, places=places)
    except VerificationError as error:
        advice = _unused_flags(brought, claim.outputs, checks) if lacks_only_the_order(error) else ()
        raise VerificationError("\n".join([str(error), *advice])) from None
    on_wires = (tuple(sorted(holders[record] for record in _odd(check))) for check in checks)
    tolerance = FaultTolerance(claim.order, tuple(filter(None, on_wires)))
    encoder = Encoder(code, circuit, (), claim.outputs, state=claim.state, fault_tolerance=tolerance)
    return _with_spares_cleared(encoder, may_add_wires=not claim.order and brought.reuses_wires(claim.outputs))


def lacks_only_the_order(error: QcompileError) -> bool:
    """Whether the state is right as it was read."""
    return str(error).startswith("the circuit does not have order")


def _unused_flags(brought: UserCircuit, outputs: Wires, checks: Checks) -> Iterator[str]:
    """A line for each kind of wire that looks like a flag and discards no shot."""
    coupled = {wire for step in brought.operations if len(step.qubits) > 1 for wire in step.qubits}
    for wire in sorted(coupled.difference(outputs, brought.measured))[:_MOST_NAMED]:
        detector = " with `DETECTOR rec[-1]` after it" if brought.detectors else ""
        example = "" if brought.detectors is None else f", as in `M {wire}`{detector}"
        yield (
            f"Wire {wire} is never measured, so it discards no shot. To make it a flag, end by measuring it in the "
            f"basis in which its outcome is certain{example}."
        )
    used = {record for check in checks for record in _odd(check)} | {step.condition for step in brought.operations}
    if idle := [step for record, step in enumerate(brought.measurements) if record not in used]:
        flags = ", ".join(f"wire {step.qubits[0]} ({step.place})" for step in idle)
        if brought.detectors:
            yield f"No DETECTOR covers the measurement of {flags}. Add one for each flag, or remove them all."
        else:
            yield f"No check covers the measurement of {flags}, so it discards no shot."


def unitary_form(brought: UserCircuit, outputs: Wires = ()) -> tuple[Circuit, list[int]]:
    """The circuit with its measurements put off to the end, and the wire that then gives each outcome, in Z.

    What a wire held before a reset moves to a fresh wire, so its last use keeps its number. An outcome is copied to
    a fresh wire if the measured one goes on without a reset.
    """
    fresh = count(max((*brought.declared, *brought.used), default=0) + 1)
    current: dict[int, int] = {}
    going_on = set(outputs)
    holders, backwards = [], list[tuple[Iterable[Gate], int | None]]()
    for operation in reversed(brought.operations):
        matters = operation.is_unitary or not going_on.isdisjoint(current.get(wire, wire) for wire in operation.qubits)
        for step in reversed(operation.body):
            wires = {wire: current.get(wire, wire) for wire in operation.qubits}
            wire = wires[operation.qubits[0]]
            if isinstance(step, Measure):
                holders.append(next(fresh) if matters and wire in going_on else wire)
                backwards.append(([Gate("CX", (wire, holders[-1]))] * (holders[-1] != wire), None))
                matters = True
            elif not matters:
                continue  # Nothing follows this reset, or this turn back from a measurement.
            elif isinstance(step, Circuit):
                backwards.append((step.relabelled(wires), operation.condition))
            else:
                current[operation.qubits[0]], matters = next(fresh), False
            going_on.update(wires.values())
    holders.reverse()
    gates = (
        gate if record is None else Gate(f"C{gate.name}", (holders[record], *gate.qubits))
        for part, record in reversed(backwards)
        for gate in part
    )
    return Circuit(gates), holders


def _with_flags_alone_measured(brought: UserCircuit, outputs: Wires) -> UserCircuit:
    """Without the final measurements of code qubits, and the detectors that need them: they would end the state."""
    steps = list(brought.operations)
    if brought.measures_all:
        steps += [Operation.of_measurement([wire], "the end") for wire in sorted(brought.used.difference(outputs))]
    records = {index: record for record, index in enumerate(i for i, step in enumerate(steps) if step.measures)}
    needed = {step.condition for step in steps}
    ending, dropped, resets = set(outputs), set[int](), dict[int, list[int]]()
    for index, step in reversed(list(enumerate(steps))):
        if step.measures and ending.issuperset(step.qubits) and records[index] not in needed:
            dropped.update([index, *(reset for wire in step.qubits for reset in resets.pop(wire, ()))])
        elif not (step.measures or step.is_unitary) and step.qubits[0] in ending:
            resets.setdefault(step.qubits[0], []).append(index)
        else:
            ending.difference_update(step.qubits)
    renumbered = {old: new for new, old in enumerate(record for i, record in records.items() if i not in dropped)}
    kept = tuple(
        step if step.condition is None else replace(step, condition=renumbered[step.condition])
        for index, step in enumerate(steps)
        if index not in dropped
    )
    whole = [check for check in brought.detectors or () if all(record in renumbered for record in check)]
    detectors = tuple(tuple(renumbered[record] for record in check) for check in whole)
    return replace(brought, operations=kept, detectors=None if brought.detectors is None else detectors)


def _stated_checks(brought: UserCircuit, checks: Sequence[Wires]) -> Checks:
    last = {measurement.qubits[0]: record for record, measurement in enumerate(brought.measurements)}
    for flag in sorted({flag for check in checks for flag in check} - last.keys()):
        raise VerificationError(f"wire {flag} is in a check, but the circuit does not measure it as a flag.")
    return [[last[flag] for flag in check] for check in checks]


def _with_every_check(brought: UserCircuit) -> tuple[UserCircuit, Checks]:
    """A basis of the parities that are certain without faults. Outcomes are inverted so that each parity is even."""
    circuit, holders = unitary_form(brought)
    wires, tableau = _tableau(circuit, holders)
    origins = [Pauli.from_stim(tableau.inverse_z_output(wires[holder])) for holder in holders]
    masks = dependencies(origin.x for origin in origins)
    odd = sum(product((origins[r] for r in set_bits(mask)), len(wires)).negative << i for i, mask in enumerate(masks))
    inverted, records, steps = solve(masks, odd, len(holders)) or 0, count(), list[Operation]()
    for step in brought.operations:
        if step.measures and inverted >> next(records) & 1:
            flip = Circuit([Gate("X", step.qubits[:1])])
            body = (new for old in step.body for new in ((flip, old, flip) if isinstance(old, Measure) else (old,)))
            step = replace(step, body=tuple(body))
        elif step.condition is not None and inverted >> step.condition & 1:
            steps.append(replace(step, condition=None))
        steps.append(step)
    return replace(brought, operations=tuple(steps)), [list(set_bits(mask)) for mask in masks]


def _prepared_state(circuit: Circuit, outputs: Wires) -> Code:
    """The state on the outputs, as a code with no logical qubit."""
    wires, tableau = _tableau(circuit, outputs)
    rows, kept = [Pauli.from_stim(tableau.z_output(index)) for index in wires.values()], [wires[w] for w in outputs]
    others = (1 << len(wires)) - 1 - sum(1 << index for index in kept)
    stabilizers = []
    for mask in dependencies(row.x & others | (row.z & others) << len(wires) for row in rows):
        row = product((rows[index] for index in set_bits(mask)), len(wires))
        x, z = from_matrix(to_matrix([row.x, row.z], len(wires))[:, kept])
        stabilizers.append(Pauli(len(kept), x, z, row.negative))
    if len(stabilizers) < len(outputs):
        raise InputError("the state of the outputs depends on the other wires. Give --code and --state, or --outputs.")
    return Code(stabilizers)


def _with_spares_cleared(encoder: Encoder, *, may_add_wires: bool) -> Encoder:
    """Turn each wire that is neither code qubit nor flag to |0>, if it ends in a state of its own.

    Any other holds an outcome that is left to chance. With a copy on a fresh wire, it makes a check that always passes.
    """
    wires = {wire: index for index, wire in enumerate(encoder.qubits)}
    simulator = stim.TableauSimulator()
    simulator.do(encoder.circuit.relabelled(wires).to_stim())
    states = {wire: str(simulator.peek_bloch(wires[wire])) for wire in encoder.borrowed}
    turns = (Gate(name, (wire,)) for wire, state in states.items() for name in _TO_ZERO.get(state, ()))
    tangled = [wire for wire, state in states.items() if state not in _TO_ZERO and may_add_wires]
    pairs = tuple(zip(tangled, count(max(encoder.qubits) + 1)))
    cleared = encoder.with_gates([*encoder.circuit, *turns, *(Gate("CX", pair) for pair in pairs)])
    return replace(cleared, fault_tolerance=FaultTolerance(0, encoder.checks + pairs)) if pairs else cleared


def _tableau(circuit: Circuit, more_wires: Sequence[int]) -> tuple[dict[int, int], stim.Tableau]:
    wires = {wire: index for index, wire in enumerate(sorted(circuit.qubits.union(more_wires)))}
    return wires, stim.Circuit(f"I {max(len(wires) - 1, 0)}\n{circuit.relabelled(wires)}").to_tableau()


def _to_stim(operations: Sequence[Operation], checks: Checks) -> tuple[stim.Circuit, list[str]]:
    """The circuit, and the place of each of its gates, measurements and resets."""
    lines, places, made = list[str](), list[str](), 0
    for operation in operations:
        if operation.condition is None:
            lines += map(spell_step, operation.body)
        else:
            lines.append(f"C{operation.turn[0].name} rec[{operation.condition - made}] {operation.qubits[0]}")
        places += [operation.place] * sum(len(step) if isinstance(step, Circuit) else 1 for step in operation.body)
        made += operation.measures
    lines += (" ".join(["DETECTOR", *(f"rec[{record - made}]" for record in check)]) for check in checks)
    return stim.Circuit("\n".join(lines)), places


def _odd(records: Sequence[int]) -> Iterator[int]:
    """A measurement that a detector names twice drops out of it."""
    return (record for record, times in Counter(records).items() if times % 2)
