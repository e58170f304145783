"""What is to be prepared, where, and what counts as cheap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from statistics import median

from qcompile.hardware import graph
from qcompile.hardware.device import Device
from qcompile.ir.objective import Objective
from qcompile.mapping.fault_tolerant.draft import Draft
from qcompile.mapping.fault_tolerant.patch import Patch
from qcompile.mapping.fault_tolerant.target import Target
from qcompile.mapping.fault_tolerant.transversal import Transversal
from qcompile.noise.model import noise_model


@dataclass(frozen=True)
class Problem:
    """A target on a device. Where every pair is coupled, drafts use the sites 0, 1, ..., and are placed at the end.

    Attributes:
        sites: The connected qubits that may be used; None if there is no end to them.
        pins: The site on which each code qubit must end, or nothing.
        centres: Sites around which to lay a first circuit.
        bound: No circuit has fewer gates.
        transversal: How the state can be made block by block, if it can.
    """

    target: Target
    device: Device
    objective: Objective
    sites: tuple[int, ...] | None
    pins: tuple[int, ...] = ()
    centres: tuple[int, ...] = ()
    bound: int = 0
    transversal: Transversal | None = None

    @property
    def counts_logical_errors(self) -> bool:
        return self.objective.undetected_price > 0

    @property
    def is_textbook_only(self) -> bool:
        """Whether the kernels cannot weigh the blocks apart, and so would find fault with transversal CNOTs."""
        return bool(self.transversal and self.transversal.cnots) and self.target.blocks < self.target.code.blocks

    def on_device(self, draft: Draft) -> Draft:
        """The draft with the device's own qubits as its sites."""
        if not self.device.is_all_to_all:
            return draft
        return draft.placed(chain(self.pins, (site for site in self.sites or count() if site not in self.pins)))

    def holds(self, wires: int) -> bool:
        return self.sites is None or wires <= len(self.sites)

    def patch(self, core: Sequence[int], size: int) -> Patch:
        """The core, the sites that connect it, and the nearest others up to `size` in all."""
        if self.device.is_all_to_all:
            return Patch(tuple(range(size if self.holds(size) else len(self.sites or ()))))
        couplers = self.device.neighbours
        sites = graph.distances(couplers, [*core, *graph.connecting(couplers, core)], size)
        index = {site: position for position, site in enumerate(sites)}
        near = tuple(tuple(index[other] for other in couplers[site] if other in index) for site in index)
        prices = [(index[a], index[b], price) for (a, b), price in self._prices.items() if a in index and b in index]
        return Patch(tuple(index), near, bool(self.pins), tuple(prices))

    def fits(self, draft: Draft) -> bool:
        """Whether every gate lies on a coupler."""
        if self.device.is_all_to_all:
            return self.holds(len(draft.sites))
        return all(draft.sites[b] in self.device.neighbours[draft.sites[a]] for a, _, b, _ in draft.gates)

    def cost(self, draft: Draft) -> tuple[float, ...]:
        """An estimate of the objective's key."""
        pairs = ((draft.sites[a], draft.sites[b]) for a, _, b, _ in draft.gates)
        noise = (
            sum(self._prices.get((min(pair), max(pair)), 1.0) for pair in pairs) if self._prices else len(draft.gates)
        )
        key = self.objective.rank(gates=len(draft.gates), depth=draft.depth, faults=noise, undetected=noise)
        return (*key, len(draft.sites))

    @cached_property
    def _prices(self) -> dict[tuple[int, int], float]:
        """If noise is minimized, the error of a gate and the pulses around it, as a multiple of the median."""
        if not self.objective.minimizes_noise or self.device.is_all_to_all:
            return {}
        model, couplers = noise_model(self.device), self.device.neighbours
        errors = {
            (a, b): model.gate(a, b) + (model.qubit(a).pulse + model.qubit(b).pulse) / 2
            for a in self.sites or ()
            for b in couplers[a]
            if a < b
        }
        typical = median([error for error in errors.values() if error] or [1.0])
        return {pair: max(error / typical, 0.25) for pair, error in errors.items()}
