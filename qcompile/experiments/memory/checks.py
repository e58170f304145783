"""The judge of every syndrome cycle. It knows nothing of how the cycle was found."""

from __future__ import annotations

import stim

from qcompile.algebra.gf2 import Span
from qcompile.algebra.pauli import Pauli, product
from qcompile.algebra.symplectic import first_clash
from qcompile.errors import VerificationError
from qcompile.experiments.memory.cycle import Cycle, chosen_product, inverse_tableau, resized
from qcompile.hardware.device import Device
from qcompile.ir.verification import check_on_device


def check_cycle(cycle: Cycle, device: Device) -> None:
    """Raise VerificationError unless the cycle runs on the device, keeps every logical state and reveals every
    stabilizer.

    Its gates must multiply to the identity, signs included. What remains is the measurement of some operators, and
    each must be a gauge operator or a stabilizer, times Z on spare qubits.
    """
    code = cycle.code
    if not len(set(cycle.outputs)) == len(cycle.outputs) == code.n:
        raise VerificationError(f"the outputs must be {code.n} distinct qubits, not {list(cycle.outputs)!s:.200}.")
    check_on_device(cycle.gates, cycle.wires, device)
    if len(cycle.rounds) not in (1, 2):
        raise VerificationError(f"the cycle has {len(cycle.rounds)} layers of measurement, and must have one or two.")
    _check_identity(cycle)
    _check_measured(cycle)
    revealed = Span(resized(operator, code.n).vector for operator in cycle.watched)
    for index, stabilizer in enumerate(code.stabilizers):
        if stabilizer.vector not in revealed:
            raise VerificationError(f"the cycle does not reveal stabilizer {index} ({stabilizer!s:.200}).")
    if not resets_are_harmless(cycle):
        raise VerificationError("the cycle's resets change a stabilizer or the logical state.")


def resets_are_harmless(cycle: Cycle) -> bool:
    """Whether every stabilizer and logical operator keeps its value through any number of cycles with resets.

    An operator after a cycle equals some operator before it. The two may differ only by a factor that reads +1 on
    the code's states, and that factor must then last through the earlier cycles in the same way.
    """
    if not any(round.kicks for round in cycle.rounds):
        return True
    code, fixed = cycle.code, Span(operator.vector for operator in cycle.fixed)
    pending = list(map(cycle.on_wires, (*code.stabilizer_basis, *code.logical_x, *code.logical_z)))
    seen = Span(operator.vector for operator in pending)
    for operator in pending:
        earlier = operator
        for round in reversed(cycle.rounds):
            if first_clash([earlier], round.operators):
                return False
            earlier = product([earlier, *(round.operators[i] for i in round.kicked(earlier))], earlier.num_qubits)
        factor = earlier * operator
        recipe = fixed.express(factor.vector)
        if recipe is None or factor != (chosen_product(cycle.fixed, recipe) if recipe else Pauli(factor.num_qubits)):
            return False
        if seen.add(factor.vector):
            pending.append(factor)
    return True


def _check_identity(cycle: Cycle) -> None:
    back, identity = inverse_tableau(cycle.gates, cycle.wires), stim.Tableau(len(cycle.wires))
    if back != identity:
        qubit = next(
            qubit
            for wire, qubit in enumerate(cycle.wires)
            if (back.x_output(wire), back.z_output(wire)) != (identity.x_output(wire), identity.z_output(wire))
        )
        raise VerificationError(f"the cycle does not undo its own gates: qubit {qubit} is left changed.")


def _check_measured(cycle: Cycle) -> None:
    gauge = map(cycle.on_wires, (*cycle.code.gauge_x, *cycle.code.gauge_z))
    allowed = Span(operator.vector for operator in (*cycle.fixed, *gauge))
    for round in cycle.rounds:
        for qubit, operator in zip(round.qubits, round.operators, strict=True):
            if operator.vector not in allowed:
                letters = " ".join(f"{operator.letter(wire)}{cycle.wires[wire]}" for wire in operator.support)
                raise VerificationError(
                    f"measuring qubit {qubit} in layer {round.layer + 1} of the cycle disturbs the code: it reads "
                    f"{letters:.200}, which is no stabilizer or gauge operator."
                )
