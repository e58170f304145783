"""Python's side of the annealer: filling its records, and reading drafts back."""

from __future__ import annotations

from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcompile._kernels.memory import Memory
from qcompile._kernels.records import dtype_of
from qcompile.mapping.memory import tuning
from qcompile.mapping.memory.chip import Chip
from qcompile.mapping.memory.draft import Draft, Gate
from qcompile.mapping.memory.kernels import records
from qcompile.mapping.memory.kernels.anneal import anneal
from qcompile.mapping.memory.kernels.records import (
    MAX_SIZE,
    MAX_WIRES,
    PIN_BITS,
    PIN_MASK,
    WORD_BITS,
)
from qcompile.mapping.memory.tables import check_tables
from qcompile.mapping.memory.target import Target
from qcompile.mapping.shared.workers import StopFlag
from qcompile.noise.weights import Weights

_RATES = ("pulse", "flip", "phase", "readout")


class Stage(NamedTuple):
    """A cooling. Sets of fewer than `aim` faults are penalized, and sets of up to `largest` are counted."""

    aim: int
    largest: int
    temperatures: tuple[float, float]
    penalty: float
    ends_at_aim: bool = False


def new_space() -> Any:
    return Memory(dtype_of(records.Space, 64), "Cycle")


def can_anneal(target: Target, draft: Draft) -> bool:
    """Whether the kernels' records are large enough, as far as sizes tell. The kernel counts the detectors itself."""
    fits = len(draft.sites) <= min(MAX_WIRES, (1 + target.css) * WORD_BITS) and len(draft.gates) < records.MAX_GATES
    return fits and check_tables(target) is not None


class Annealer:
    """One draft on the sites around it."""

    def __init__(self, target: Target, chip: Chip, draft: Draft, is_pinned: bool, rng: Random) -> None:
        room = tuning.SPARE_SITES + tuning.SPARE_SHARE * len(draft.sites) * (1 if chip.device.is_all_to_all else 2)
        self.sites = chip.around(draft.sites, min(len(draft.sites) + int(room), MAX_WIRES))
        self._space, self._n = new_space(), target.code.n
        self._fields: Any = self._space.fields
        run = self._fields["run"]
        run["dice"]["counter"] = rng.getrandbits(60)
        run["moves"] = np.resize(np.repeat(list(tuning.MOVES), list(tuning.MOVES.values())), records.MOVE_SLOTS)
        for key, value in (check_tables(target) or {}).items():
            self._fields["checks"][key] = value
        self._fields["checks"]["is_pinned"] = is_pinned
        prices = self._fields["prices"]
        prices["by_size"] = np.array(tuning.BY_SIZE) / ((1 + target.css) * self._fields["checks"]["logical_bits"])
        prices["two_ways"], prices["blur"], prices["thin_layer"] = tuning.TWO_WAYS, tuning.BLUR, tuning.THIN_LAYER
        prices["power"], prices["growth"] = tuning.POWER, tuning.GROWTH_PRICE
        self._gate_price, prices["focus"] = tuning.GATE_PRICE / target.code.n, tuning.FOCUS
        self._write_chip(chip)
        self.load(draft)

    @property
    def noise(self) -> Any:
        """The kernel's record of the chip, in the order of `sites`."""
        return self._fields["chip"]

    def load(self, draft: Draft) -> None:
        arms, index = self._fields["current"], {site: at for at, site in enumerate(self.sites)}
        first_spare = int(self._fields["checks"]["first_spare"])
        for at, site in enumerate(self.sites):
            arms["roles"][at] = first_spare + 2 * at + (site not in draft.x_spares)
        arms["roles"][[index[site] for site in draft.outputs]] = range(self._n)
        pins = [
            sorted(4 * index[site] + letter for site, letter in gate) for gate in draft.arms[1][::-1] + draft.arms[0]
        ]
        arms["gates"][: len(pins)] = [first | second << PIN_BITS for first, second in pins]
        arms["count"], arms["cut"] = len(pins), len(draft.arms[1])

    def sums(self, largest: int) -> tuple[NDArray[np.float64], int] | None:
        """What the sets of each size add to the error of the loaded draft, and the work that it took to know."""
        run, prices = self._fields["run"], self._fields["prices"]
        prices["aim"], prices["largest"], prices["penalty"], run["work"], run["until"] = largest, largest, 1, 0, 0
        return (run["sums"] * prices["by_size"], int(run["work"])) if anneal(self._space) else None

    def rated(self, draft: Draft) -> Draft:
        """With its distance and its error. Where there are too many sets, it keeps its error and gains a bound."""
        self.load(draft)
        for largest in range(3, MAX_SIZE + 1):
            if (rating := self.sums(largest)) is None:
                return replace(draft, distance=largest if largest > 3 else 0)
            if rating[0].any():
                distance = int(np.flatnonzero(rating[0])[0])
                return replace(draft, distance=distance, error=self._error(distance, float(rating[0].sum())))
        return replace(draft, distance=MAX_SIZE + 1)

    def _error(self, distance: int, lightest: float) -> float:
        """With one size more than the annealer counts, since it learns to hide error there.

        A size with too many sets to count is taken to weigh as much as all below it.
        """
        rating = self.sums(min(distance + 1, MAX_SIZE))
        error = float(rating[0].sum()) if rating else 2 * lightest
        if distance + 2 > MAX_SIZE or self._n > tuning.MOST_QUBITS_TO_LOOK_BEYOND:
            return error
        beyond = rating and self.sums(distance + 2)
        return error + tuning.BEYOND * (float(beyond[0][distance + 2]) if beyond else error)

    def cool(self, stage: Stage, work: int, stop: StopFlag) -> tuple[Draft, int]:
        """Anneal the loaded draft, which can be rated. Returns the best that was passed, and the work that it took.

        The penalty rises while the draft is short of the distance, and falls while it is not.
        """
        run, prices = self._fields["run"], self._fields["prices"]
        prices["aim"], prices["largest"], prices["penalty"] = stage.aim, stage.largest, stage.penalty
        run["work"], run["best_distance"], run["cover"] = 0, 0, -1
        stretches = max(tuning.COOLING_STRETCHES, work // tuning.LONGEST_STRETCH)
        for number, temperature in enumerate(np.geomspace(*stage.temperatures, stretches), start=1):
            run["temperature"], run["until"] = temperature, work * number // stretches
            prices["gate"] = self._gate_price + tuning.SEEKING_GATE_PRICE * temperature * stage.ends_at_aim
            if run["work"] <= run["until"]:
                anneal(self._space)
            is_short = run["sums"][: stage.aim].any()
            if stop[0] or (stage.ends_at_aim and run["best_distance"] == stage.aim):
                break
            factor = tuning.PENALTY_RISE if is_short else tuning.PENALTY_FALL
            prices["penalty"] = max(prices["penalty"] * factor ** (1 / stretches), tuning.LEAST_PENALTY)
        return self._read(self._fields["best"]), int(run["work"])

    def sensitivities(self, draft: Draft, work: int) -> Weights | None:
        """How the error grows with each rate of each qubit and coupler. None if that takes more than this work.

        The slopes are taken halfway to the usual rates, so that a qubit that is quiet here does not look precious.
        """
        self.load(draft)
        largest, noise = min(draft.distance + 1, MAX_SIZE), self.noise
        index = {site: at for at, site in enumerate(self.sites)}
        pairs = sorted({(min(a, b), max(a, b)) for (a, _), (b, _) in draft.gates})
        first = self.sums(largest)
        if first is None or first[1] * (len(_RATES) * len(draft.sites) + len(pairs)) > work:
            return None
        for rates in (*(noise[key][: len(index)] for key in _RATES), noise["gate"]):
            known = rates >= 0
            rates[known] = (rates[known] + np.median(rates[known])) / 2

        def error() -> float:
            rating = self.sums(largest)
            return float(rating[0].sum()) if rating else 0.0

        def slope(rates: NDArray[np.float64], at: Any) -> float:
            before = rates[at].copy()
            step = 0.2 * float(np.max(before)) + 1e-6
            rates[at] += step
            rise, rates[at] = error() - base, before
            return max(rise / step, 1e-9)

        base = error()
        wires = {site: tuple(slope(noise[key], index[site]) for key in _RATES) for site in draft.sites}
        both_ways = (([index[a], index[b]], [index[b], index[a]]) for a, b in pairs)
        return Weights({pair: slope(noise["gate"], at) for pair, at in zip(pairs, both_ways, strict=True)}, wires)

    def _read(self, arms: Any) -> Draft:
        sites, roles, cut = self.sites, arms["roles"][: len(self.sites)].tolist(), int(arms["cut"])
        pins = ((word & PIN_MASK, word >> PIN_BITS) for word in arms["gates"][: arms["count"]].tolist())
        gates: list[Gate] = [((sites[a >> 2], a & 3), (sites[b >> 2], b & 3)) for a, b in pins]
        used = {site for gate in gates for site, _ in gate}
        first_spare = self._fields["checks"]["first_spare"]
        x_spares = {site for site, role in zip(sites, roles, strict=True) if role >= first_spare and role % 2 == 0}
        outputs = tuple(sites[roles.index(qubit)] for qubit in range(self._n))
        return Draft(outputs, (tuple(gates[cut:]), tuple(gates[:cut][::-1])), frozenset(x_spares & used))

    def _write_chip(self, chip: Chip) -> None:
        record, sites = self.noise, self.sites
        index = {site: at for at, site in enumerate(sites)}
        record["wires"], record["readout_layers"], record["gate"] = len(sites), chip.readout_layers, -1
        for at, site in enumerate(sites):
            record["pulse"][at], record["flip"][at], record["phase"][at], record["readout"][at] = chip.qubit(site)
            near = sites if chip.device.is_all_to_all else chip.couplers[site]
            others = [other for other in near if other in index and other != site]
            record["degree"][at] = len(others)
            record["neighbours"][at, : len(others)] = [index[other] for other in others]
            record["gate"][at, [index[other] for other in others]] = [chip.gate(site, other) for other in others]
