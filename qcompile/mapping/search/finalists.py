"""The best solutions of a search as encoders, each in its best place on the chip."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from qcompile._support.control import Control
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.ir.encoder import Encoder
from qcompile.ir.objective import Objective
from qcompile.mapping.placement import move_to_best_place
from qcompile.mapping.search import tuning
from qcompile.mapping.search.extraction import draft_encoder, exact_encoder
from qcompile.mapping.search.kernels.workspace import pack_move, unpack_move
from qcompile.mapping.search.problem import Problem, Solution
from qcompile.mapping.search.routing import routed
from qcompile.mapping.search.schedule import schedule
from qcompile.mapping.shared.regions import NoisyChip
from qcompile.options import Options
from qcompile.passes import obey_couplers, run_passes


@dataclass(frozen=True, eq=False)
class Finalist:
    """An encoder on the device, and the solution that it was made from, if it was."""

    encoder: Encoder
    options: Options = field(repr=False)
    control: Control = field(repr=False)
    solution: Solution | None = None

    @property
    def fewest_gates_in_reach(self) -> float:
        """What the passes could make of it at best: little of a searched circuit, and more of a routed one."""
        kept = tuning.KEPT_OF_SEARCHED if self.solution else tuning.KEPT_OF_ROUTED
        return kept * self.encoder.circuit.two_qubit_gates

    @cached_property
    def finished(self) -> Encoder:
        """As the user will get it. Other people's passes are not run on trial."""
        legal = obey_couplers(self.encoder)
        return run_passes(legal, self.options, self.control) if self.options.passes == "default" else legal


def winner(finalists: Iterable[Finalist], objective: Objective, *, in_a_hurry: bool) -> Finalist:
    """The first of the best. The passes may shorten one more than another, so they are judged as they will end."""
    rivals = list(dict.fromkeys(finalists))
    if objective.minimizes_gates:
        fewest = min(rival.encoder.circuit.two_qubit_gates for rival in rivals)
        rivals = [rival for rival in rivals if rival.fewest_gates_in_reach <= fewest]
    if len(rivals) == 1:
        return rivals[0]
    if in_a_hurry:
        best = objective.best(rival.encoder for rival in rivals)
        return next(rival for rival in rivals if rival.encoder is best)
    best = objective.best(rival.finished for rival in rivals)
    if not objective.minimizes_noise and not is_readable(best):
        tied = [rival.finished for rival in rivals if _counts(rival.finished, objective) == _counts(best, objective)]
        best = objective.best([*filter(is_readable, tied)] or [best])
    return next(rival for rival in rivals if rival.finished is best)


def is_readable(encoder: Encoder) -> bool:
    """Whether it has only H, CX and Paulis. That counts for more than a tie in noise, and for less than a gate."""
    return all(gate.name in ("H", "CX", "X", "Y", "Z") for gate in encoder.circuit)


def _counts(encoder: Encoder, objective: Objective) -> tuple[int, int]:
    return encoder.circuit.two_qubit_gates, encoder.circuit.two_qubit_depth if objective.minimizes_depth else 0


def needs_no_pins(device: Device, options: Options) -> bool:
    """Where all pairs are coupled, any one set of pins can be met by renaming the qubits afterwards."""
    return device.is_all_to_all and not (options.inputs and options.outputs)


class Placer:
    """Turns solutions into finalists."""

    def __init__(self, template: Encoder, device: Device, control: Control) -> None:
        self._template, self._device, self._control = template, device, control

    @cached_property
    def chip(self) -> NoisyChip:
        return NoisyChip(self._device)

    def place(self, problem: Problem, solution: Solution, options: Options) -> Finalist:
        """On a calibrated chip, the finalist's solution has moved with it, and has a region with error rates."""
        if solution.start.region.noise is None:
            solution = _scheduled(solution)
        renames = needs_no_pins(self._device, options)
        draft = draft_encoder(self._template, problem, solution, ALL_TO_ALL if renames else self._device)
        on_device = routed(draft, self._device, options, self._control) if renames else draft
        encoder = exact = exact_encoder(on_device, problem, options)
        if not self._device.has_calibration:
            return Finalist(encoder, options, self._control, solution)
        with self._control.catching_interrupt():
            most_faults = problem.pricing.most_faults if problem.pricing else None
            encoder = move_to_best_place(exact, options, self._control, most_faults)
        new_qubit = dict(zip(draft.outputs, encoder.outputs, strict=True))
        if not renames:
            for before, after in zip(exact.circuit, encoder.circuit, strict=True):
                new_qubit.update(zip(before.qubits, after.qubits, strict=True))
        return Finalist(encoder, options, self._control, self._moved(solution, new_qubit))

    def _moved(self, solution: Solution, new_qubit: dict[int, int]) -> Solution:
        """The solution with each qubit in use renamed. It stays where it is if no region holds the new ones."""
        start, old = solution.start, solution.start.region
        kept = [at for at, qubit in enumerate(old.qubits) if qubit in new_qubit]
        qubits, index = [new_qubit[old.qubits[at]] for at in kept], {at: new for new, at in enumerate(kept)}
        moves = [(index[a], p, index[b], q) for a, p, b, q in map(unpack_move, start.moves)]
        region = self.chip.around(qubits, [(qubits[a], qubits[b]) for a, _, b, _ in moves], len(old.qubits))
        if region is None:
            return replace(solution, start=replace(start, region=self.chip.rated(old)))
        spare = len(region.qubits) - len(kept)
        start = replace(
            start,
            region=region,
            occupants=(*(start.occupants[at] for at in kept), *[-1] * spare),
            moves=tuple(pack_move(*move) for move in moves),
        )
        idle = (*(solution.idle[at] for at in kept), *[2] * spare)
        return replace(
            solution, start=start, idle=idle, logical_qubits=tuple(index[at] for at in solution.logical_qubits)
        )


def _scheduled(solution: Solution) -> Solution:
    moves = schedule([unpack_move(move) for move in reversed(solution.start.moves)])
    return replace(solution, start=replace(solution.start, moves=tuple(pack_move(*move) for move in reversed(moves))))
