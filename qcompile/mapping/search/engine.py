"""Python's side of the kernels: filling their workspace and reading it back."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcompile._kernels.loading import load_kernel
from qcompile._kernels.memory import Memory
from qcompile._kernels.records import dtype_of
from qcompile._support.control import Control
from qcompile.algebra.gf2 import set_bits
from qcompile.mapping.search.kernels import workspace
from qcompile.mapping.search.kernels.attempt import attempt
from qcompile.mapping.search.kernels.workspace import (
    LENGTHS_PER_BIT,
    MAX_BEAM,
    TABLED_BITS,
    UNLIMITED,
    Workspace,
    unpack_move,
)
from qcompile.mapping.search.problem import Pricing, Problem, Row, Solution, Start
from qcompile.mapping.search.tuning import STEP, UNIT
from qcompile.mapping.shared.regions import Region
from qcompile.mapping.shared.workers import StopFlag, new_stop_flag


@dataclass(frozen=True)
class Attempt:
    """How hard one attempt tries, and what it must not exceed.

    Attributes:
        anneal_steps, anneal_work: The annealing before the first new move ends when either is spent.
        heat: Its first temperature, relative to what a typical row pays for one more qubit.
        regauging: How many annealing steps in 16 change the gauge fixing.
        samples: How many places the finisher looks at for a short stabilizer.
    """

    anneal_steps: int = 0
    heat: float = 0.0
    anneal_work: int = UNLIMITED
    regauging: int = 0
    width: int = 1
    samples: int = 1
    gate_limit: int = UNLIMITED
    price_limit: float = math.inf
    depth_limit: int = UNLIMITED
    work_limit: int = UNLIMITED


class Engine:
    """A workspace for one thread. Its results do not depend on what it has done before."""

    def __init__(self, bits: int) -> None:
        self.memory: Any = Memory(dtype_of(Workspace, bits), f"Bits{bits}")
        self._bits, self._work = bits, self.memory.fields
        self._problem: Problem | None = None
        self._region: Region | None = None
        self.obey(new_stop_flag())

    @property
    def work_done(self) -> int:
        return int(self._work["meter"]["spent"])

    @property
    def placement_work(self) -> int:
        return int(self._work["meter"]["placing"])

    def obey(self, stop: StopFlag) -> None:
        """From now on, attempts give up while this flag is set."""
        self._stop, self._work["meter"]["stop_flag"] = stop, stop.ctypes.data

    def run(self, problem: Problem, start: Start, settings: Attempt, seed: int) -> Solution | None:
        """Complete the start, or give None if that cannot be done within the limits."""
        self.prepare(problem, start, settings, seed)
        if not attempt(self.memory):
            return None
        solution = self._read_solution(start, len(problem.logicals))
        return self._with_noise(solution) if problem.pricing else solution

    def rate(self, problem: Problem, solution: Solution, seed: int) -> Solution:
        """The solution in a quiet order, with its figures."""
        self.prepare(problem, solution.start, Attempt(), seed)
        self._work["reordering"]["works_alone"] = True
        attempt(self.memory)
        return self._with_noise(replace(solution, start=replace(solution.start, moves=self._read_moves())))

    def prepare(self, problem: Problem, start: Start, settings: Attempt, seed: int) -> None:
        """Fill the workspace."""
        if problem is not self._problem:
            self._load_problem(problem)
        if problem is not self._problem or start.region is not self._region:
            self._load_region(start.region, problem.anchors)
        self._problem, self._region = problem, start.region
        self._write_start(start)
        self._write_settings(settings, seed)
        self._write_prices(problem.pricing, start)

    def _load_problem(self, problem: Problem) -> None:
        annealing = self._work["annealing"]
        self._work["costs"]["logicals"], annealing["may_exchange"] = len(problem.logicals), problem.may_exchange
        gauge = problem.gauge[: len(annealing["gauge"])]
        annealing["gauge_count"] = _write_rows(annealing["gauge"], pack_rows(gauge, self._bits))
        if problem.pricing:
            code = self._work["prices"]["code"][: problem.n]
            code["x"], code["z"] = zip(*problem.pricing.effects, strict=True)

    def _load_region(self, region: Region, anchors: tuple[int, ...]) -> None:
        costs, prices, size = self._work["costs"], self._work["prices"], len(region.qubits)
        graph, memo, whole = costs["graph"], costs["memo"], (1 << size) - 1
        near = region.near or [whole ^ 1 << qubit for qubit in range(size)]
        around = list(near)
        for qubit, mask in enumerate(region.near):
            for other in set_bits(mask):
                around[qubit] |= near[other]
        graph["qubits"], graph["complete"], graph["whole"] = size, not region.near, self._masks([whole])[0]
        graph["near"][:size], graph["around"][:size] = self._masks(near), self._masks(around)
        if self._bits <= TABLED_BITS:
            graph["near_byte"] = _by_byte(graph["near"])
        if region.noise:
            prices["coupler"][:size, :size], prices["qubits"][:size] = region.noise.least, list(region.noise.qubits)
            for a, b, error in region.noise.couplers:
                prices["coupler"][a, b] = error
        memo["epochs_used"] += 1
        memo["region_epoch"] = memo["epochs_used"]
        masks = [1 << region.qubits.index(qubit) for qubit in anchors for _ in "xz"]
        costs["anchors"] = self._masks(masks + [0] * (self._bits - len(masks)))

    def _write_start(self, start: Start) -> None:
        work, heuristic = self._work, start.heuristic
        origin, moves, costs = work["origin"], work["moves"], work["costs"]
        origin["count"] = _write_rows(origin["rows"], start.rows)
        origin["occupant"][: len(start.occupants)] = start.occupants
        moves["count"], moves["packed"][: len(start.moves)] = len(start.moves), start.moves
        costs["by_length"] = _row_costs(heuristic.power, heuristic.logical_weight, LENGTHS_PER_BIT * self._bits)
        costs["detour"], costs["load"] = heuristic.detour, heuristic.load
        work["limits"]["letters"] = 2 if heuristic.avoids_y else 3
        work["beam"]["layered"], work["finisher"]["works_alone"] = heuristic.layered, heuristic.row_by_row

    def _write_settings(self, settings: Attempt, seed: int) -> None:
        work = self._work
        annealing, beam, limits, meter = work["annealing"], work["beam"], work["limits"], work["meter"]
        work["dice"]["counter"] = beam["jitter_seed"] = seed
        by_length = work["costs"]["by_length"][0]
        annealing["temperature"] = settings.heat * int(by_length[4 * STEP] - by_length[3 * STEP])
        annealing["steps"], annealing["work"] = settings.anneal_steps, settings.anneal_work
        annealing["regauging"] = settings.regauging
        beam["width"], work["finisher"]["samples"] = max(1, min(settings.width, MAX_BEAM[self._bits])), settings.samples
        limits["gates"], limits["depth"] = settings.gate_limit, settings.depth_limit
        limits["price"] = settings.price_limit
        meter["limit"] = meter["spent"] + settings.work_limit

    def _write_prices(self, pricing: Pricing | None, start: Start) -> None:
        prices, reordering, noise = self._work["prices"], self._work["reordering"], start.region.noise
        prices["apply"] = prices["weight"] = prices["cheapest"] = reordering["works_alone"] = 0
        if pricing and noise:
            prices["apply"], prices["fault"], prices["undetected"] = True, pricing.fault, pricing.undetected
            prices["weight"] = start.heuristic.noise_weight * UNIT / pricing.of_gate
            prices["cheapest"] = pricing.fault * noise.least * 14 / 15

    def _read_moves(self) -> tuple[int, ...]:
        moves = self._work["moves"]
        return tuple(moves["packed"][: moves["count"]].tolist())

    def _with_noise(self, solution: Solution) -> Solution:
        reordering, times = self._work["reordering"], self._work["best"]["exposures"]["time"][: len(solution.idle)]
        faults, undetected = (max(float(reordering[figure]), 0.0) for figure in ("faults", "undetected"))
        return replace(solution, depth=int(times.max()), faults=faults, undetected=undetected)

    def _read_solution(self, start: Start, logicals: int) -> Solution:
        work, best = self._work, self._work["best"]
        wires = best["wires"][: len(start.occupants)]
        rows = work["origin"]["rows"].view(np.uint8)[: len(start.rows)].tobytes()
        _, p, _, q = np.array(unpack_move(work["moves"]["packed"][: work["moves"]["count"]]))
        pairs = unpack_rows(best["rows"].view(np.uint8)[: logicals * best["rows"].itemsize].tobytes(), self._bits)
        return Solution(
            Start(start.region, rows, tuple(wires["occupant"].tolist()), start.heuristic, self._read_moves()),
            depth=int(best["depth"]),
            last_layer=int((wires["time"] == best["depth"]).sum()),
            has_y=bool((wires["idle"] == 3).any() or (p == 3).any() or (q == 3).any()),
            idle=tuple(wires["idle"].tolist()),
            logical_qubits=tuple((x | z).bit_length() - 1 for x, z in pairs[::2]),
        )

    def _masks(self, masks: Iterable[int]) -> NDArray[np.void]:
        size = self._bits // 8
        return np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), f"V{size}")


_spare_engines: defaultdict[int, list[Engine]] = defaultdict(list)


@contextmanager
def lent_engine(bits: int) -> Iterator[Engine]:
    """An engine for this thread alone. They are kept, since touching fresh memory costs more than a short task."""
    try:
        engine = _spare_engines[bits].pop()
    except IndexError:
        engine = Engine(bits)
    try:
        yield engine
    finally:
        _spare_engines[bits].append(engine)


def load_search(bits: int, control: Control) -> None:
    with lent_engine(bits) as engine:
        load_kernel(attempt, (engine.memory,), control)


def pack_rows(rows: Iterable[Row], bits: int) -> bytes:
    """Rows as the kernels store them."""
    size = dtype_of(workspace.Row, bits).itemsize
    return b"".join((x | z << bits).to_bytes(size, "little") for x, z in rows)


def unpack_rows(packed: bytes, bits: int) -> list[Row]:
    size, mask = dtype_of(workspace.Row, bits).itemsize, (1 << bits) - 1
    numbers = (int.from_bytes(packed[at : at + size], "little") for at in range(0, len(packed), size))
    return [(number & mask, number >> bits & mask) for number in numbers]


def _write_rows(target: NDArray[np.void], packed: bytes) -> int:
    target.view(np.uint8)[: len(packed)] = np.frombuffer(packed, np.uint8)
    return len(packed) // target.itemsize


def _by_byte(near: NDArray[np.void]) -> NDArray[np.void]:
    """For each byte of a mask and each value of it, the union of those qubits' neighbours."""
    words = near.view(np.uint64).reshape(len(near) // 8, 8, 1, -1)
    table = np.zeros_like(words[:, 0])
    for bit in range(8):
        table = np.concatenate([table, table | words[:, bit]], axis=1)
    return table.view(near.dtype)[..., 0]


@lru_cache(maxsize=256)
def _row_costs(power: float, logical_weight: float, lengths: int) -> NDArray[np.int32]:
    """The cost of a stabilizer and of a logical row, by length. Only length zero is free."""
    curve = ((1 + np.arange(lengths) / STEP) ** power - 1) / (2**power - 1)
    costs = np.clip(UNIT * np.array([curve, logical_weight * curve]), 1, 1 << 28).round().astype(np.int32)
    costs[:, 0] = 0
    return costs
