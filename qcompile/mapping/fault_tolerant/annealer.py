"""Python's side of the kernels: filling their records, and reading the circuits back."""

from __future__ import annotations

import math
from functools import lru_cache
from random import Random
from typing import Any

import numpy as np

from qcompile._kernels.loading import load_kernel
from qcompile._kernels.records import new_record
from qcompile._support.control import Control
from qcompile.hardware import graph
from qcompile.mapping.fault_tolerant import tuning
from qcompile.mapping.fault_tolerant.draft import Draft, X, Z
from qcompile.mapping.fault_tolerant.kernels import records
from qcompile.mapping.fault_tolerant.kernels.anneal import anneal
from qcompile.mapping.fault_tolerant.kernels.records import UNIT
from qcompile.mapping.fault_tolerant.patch import Patch
from qcompile.mapping.fault_tolerant.target import Target, hash_keys
from qcompile.mapping.fault_tolerant.tuning import Ramp, Stage
from qcompile.mapping.shared.workers import StopFlag

_NO_PRICE = 1 << 60
_FLAG_BITS = 63
_NEARBY = 9
_FEWEST_STRETCHES = 16
_SHORTEST_STRETCH, _LONGEST_STRETCH = 1000, 30_000  # In steps.


def can_anneal(target: Target, wires: int = 0, gates: int = 0) -> bool:
    """Whether the kernels' records are large enough."""
    fits = max(wires, target.n) <= records.MAX_WIRES and gates <= records.MAX_GATES - 2 * records.MOST_EDITS
    return fits and target.order <= records.MAX_ORDER and target.light_error_count <= records.LIGHT_SLOTS // 2


def load_annealer(control: Control) -> None:
    kinds = records.Circuit, records.Circuit, records.Schedule, records.Target, records.Chip, records.Nodes
    load_kernel(anneal, [*map(new_record, (*kinds, records.Edit, records.Effects, records.Faults))], control)


class Annealer:
    """One circuit on one patch, under way.

    Attributes:
        ordered: The circuit as it last was at the end of a stretch with no violation. It may span gaps.
    """

    def __init__(self, target: Target, patch: Patch, draft: Draft, seed: int) -> None:
        self.ordered: Draft | None = None
        self._patch, self._order = patch, target.order
        self._target, self._chip = _target_record(target), _chip_record(patch)
        self._circuit, self._best = new_record(records.Circuit), new_record(records.Circuit)
        self._schedule, self._nodes = new_record(records.Schedule), new_record(records.Nodes)
        self._edit, self._effects = new_record(records.Edit), new_record(records.Effects)
        self._faults = new_record(records.Faults)

        rng, wires = Random(seed), len(patch.sites)
        moves = [move for move, share in tuning.move_shares(target, patch).items() for _ in range(share)]
        self._schedule["moves"] = [moves[index * len(moves) // records.DRAWS] for index in range(records.DRAWS)]
        self._edit["random"], self._best["price"] = rng.getrandbits(63), _NO_PRICE
        self._nodes["key"][:wires] = hash_keys(wires, 63)
        self._effects["per_gate"] = 2 if target.css else records.JOINT_EFFECTS
        self._shared_checks, spare = draft.shared_checks, range(len(draft.ends), wires)
        for index, check in enumerate([*draft.checks, *((wire,) for wire in spare)]):
            self._effects["checks_of"][list(check)] ^= 1 << index if index < _FLAG_BITS else rng.getrandbits(_FLAG_BITS)
        self._effects["shares_check"][[wire for check in draft.shared_checks for wire in check]] = 1
        self._write(draft)

    @property
    def best(self) -> Draft | None:
        """The cheapest circuit so far that has the order and fits the couplers."""
        return self._read(self._best) if self._best["price"] < _NO_PRICE else None

    def run(self, stage: Stage, steps: int, stop: StopFlag) -> None:
        """Take about so many steps, in stretches between which the stage's prices move on."""
        stretches, schedule, faults = _stretches(steps), self._schedule, self._faults
        schedule["hope"], schedule["layer_price"] = tuning.HOPE * UNIT, stage.layer * UNIT
        schedule["decay"], self._edit["focus"] = 1024 * (1 - 1 / tuning.MEMORY), stage.focus
        self._edit["tries"] = max(2, tuning.TRIES * (len(self._patch.sites) if self._patch.is_complete else _NEARBY))
        faults["severity"] = [tuning.SEVERITY ** max(self._order - size, 0) for size in range(records.MAX_ORDER + 1)]
        schedule["stop"] = stop.ctypes.data
        ordered, fewest = None, math.inf
        for stretch in range(0 if stop[0] else stretches):
            progress, length = (stretch + 0.5) / stretches, 1 + steps // stretches
            schedule["periods"] = periods = max(1, length // (tuning.PERIOD * (int(self._circuit["count"]) + 20)))
            schedule["most_gates"] = fewest = min(fewest, stage.swell * (int(self._circuit["count"]) + 4))
            schedule["period"] = length // periods
            for name, ramp in (("temperature", stage.heat), ("gap_base", stage.gap), ("gap_rise", stage.gap_rise)):
                schedule[name] = UNIT * _along(ramp, progress)
            faults["base"] = max(1, UNIT * _along(stage.violation, progress))
            schedule["fault_rise"] = UNIT * _along(stage.violation_rise, progress)
            anneal(*self._records)
            if not faults["penalty"]:
                ordered = self._circuit.copy()
            if stop[0]:
                break
        if ordered is not None:
            self.ordered = self._read(ordered)

    @property
    def _records(self) -> tuple[Any, ...]:
        rest = self._nodes, self._edit, self._effects, self._faults
        return self._circuit, self._best, self._schedule, self._target, self._chip, *rest

    def _write(self, draft: Draft) -> None:
        """Every site gets a wire. Those that the draft does not name are flags without gates."""
        circuit, wires = self._circuit, len(self._patch.sites)
        position = {site: index for index, site in enumerate(self._patch.sites)}
        sites = [position.pop(site) for site in draft.sites]
        sites += position.values()
        spare = [Z] * len(position)
        circuit["count"], circuit["wires"] = len(draft.gates), wires
        circuit["gates"][: len(draft.gates)] = [4 * a + p | 4 * b + q << 16 for a, p, b, q in draft.gates]
        circuit["site"][:wires], circuit["wire_at"][sites] = sites, np.arange(wires)
        circuit["start"][:wires], circuit["end"][:wires] = [*draft.starts, *spare], [*draft.ends, *spare]

    def _read(self, circuit: Any) -> Draft:
        wires, gates = int(circuit["wires"]), circuit["gates"][: circuit["count"]].tolist()
        return Draft(
            tuple((gate >> 2 & 0xFF, gate & 3, gate >> 18 & 0xFF, gate >> 16 & 3) for gate in gates),
            tuple(circuit["start"][:wires].tolist()),
            tuple(circuit["end"][:wires].tolist()),
            tuple(self._patch.sites[index] for index in circuit["site"][:wires]),
            self._shared_checks,
        ).trimmed()


def _stretches(steps: int) -> int:
    """Enough for the prices to move smoothly, if the run is long enough for that."""
    return max(1, min(_FEWEST_STRETCHES, steps // _SHORTEST_STRETCH), steps // _LONGEST_STRETCH)


def _along(ramp: Ramp, progress: float) -> float:
    first, last = ramp if isinstance(ramp, tuple) else (ramp, ramp)
    return float(first ** (1 - progress) * last**progress)


@lru_cache(maxsize=3)
def _target_record(target: Target) -> Any:
    record, (syndromes, weighed) = new_record(records.Target), target.hashed_syndromes
    record["code_qubits"], record["css"] = target.n, target.css
    record["order"] = [target.order_against(letter) for letter in (Z, X)]
    record["has_gauge"], record["weighed"] = target.has_free_gauge, weighed
    for qubit, by_letter in enumerate(syndromes):
        for letter, syndrome in by_letter.items():
            record["syndrome"][4 * qubit + letter] = syndrome
    weights, table = target.light_errors, record["light"]
    record["light_mask"] = mask = min(8 << len(weights).bit_length(), records.LIGHT_SLOTS) - 1
    for syndrome, weight in weights.items():
        slot = syndrome & mask
        while table[slot]:
            slot = slot + 1 & mask
        table[slot] = 4 * syndrome + weight
    return record


@lru_cache(maxsize=4)
def _chip_record(patch: Patch) -> Any:
    record = new_record(records.Chip)
    record["complete"], record["pinned"] = patch.is_complete, patch.is_pinned
    record["price"] = UNIT
    if not patch.is_complete:
        couplers = dict(enumerate(patch.neighbours))
        for site, near in enumerate(patch.neighbours):
            record["degree"][site], record["neighbours"][site, : len(near)] = len(near), near
            hops = graph.distances(couplers, [site])
            record["gap"][site, list(hops)] = [max(count - 1, 0) for count in hops.values()]
    for first, second, price in patch.prices:
        record["price"][first, second] = record["price"][second, first] = np.clip(price * UNIT, 1, 0xFFFF)
    return record
