"""What the search is given and what it finds, as plain values that can travel to another machine."""

from __future__ import annotations

import math
from dataclasses import dataclass

from qcompile.ir.objective import Objective
from qcompile.mapping.shared.regions import Region

Row = tuple[int, int]
"""An unsigned Pauli operator as its X and Z masks."""


@dataclass(frozen=True)
class Pricing:
    """What noise costs, and what may be spent on lowering it.

    Attributes:
        effects: What X and Z on each code qubit flip.
        fault, undetected: The price of an expected fault, and what is added if it is undetected.
        of_gate: The price that is worth one more gate.
    """

    effects: tuple[tuple[int, int], ...]
    fault: float
    undetected: float
    of_gate: float
    most_gates: int | None = None
    most_faults: float = math.inf

    def of(self, solution: Solution) -> float:
        return self.fault * solution.faults + self.undetected * solution.undetected


@dataclass(frozen=True)
class Problem:
    """A code to take apart on a chip.

    Attributes:
        logicals: X and Z of each logical qubit in turn; none if the basis is free.
        fixings: Alternative sets of stabilizer rows, one for each gauge fixing to start from.
        gauge: Gauge operators that may be fixed in place of others.
        bits: The width of the kernels' masks.
        has_layout: Whether code qubit i is to start on qubit i of a region, not at random.
        is_pinned: Whether the layout must stay as it is.
        anchors: The device qubit that must take each logical input, if they are pinned.
        is_css: Whether each row is made of X alone or of Z alone. Then a circuit without Y wins a tie.
        avoids_y: Whether only such circuits will do.
        fewest_gates: A count that cannot be bettered, if reaching it ends the search.
        pricing: None while noise is ignored.
    """

    n: int
    logicals: tuple[Row, ...]
    fixings: tuple[tuple[Row, ...], ...]
    gauge: tuple[Row, ...]
    regions: tuple[Region, ...]
    objective: Objective
    bits: int
    has_layout: bool = False
    is_pinned: bool = False
    anchors: tuple[int, ...] = ()
    is_css: bool = False
    avoids_y: bool = False
    fewest_gates: int | None = None
    pricing: Pricing | None = None

    @property
    def may_exchange(self) -> bool:
        """Whether the placement is free, and matters."""
        return bool(self.regions[0].near) and not self.is_pinned

    def rank(self, solution: Solution) -> tuple[float, ...]:
        """Lower is better."""
        gates = solution.gates + (self.is_css and solution.has_y) / 2
        return self.objective.rank(
            gates=gates, depth=solution.depth, faults=solution.faults, undetected=solution.undetected
        )

    def is_solved_by(self, solution: Solution) -> bool:
        return self.fewest_gates is not None and self.rank(solution)[0] <= self.fewest_gates


@dataclass(frozen=True)
class Heuristic:
    """The settings of the cost model and the beam. No one setting suits every code, so they are searched too.

    Attributes:
        detour: What a connecting vertex adds to a row's length, where a qubit of its support adds STEP.
        power: A row costs (1 + length / STEP) ** power - 1; low powers finish short rows first.
        logical_weight: How much a logical row counts beside a stabilizer.
        layered: Whether the beam fills one layer of gates before it opens the next.
        row_by_row: Whether the finisher takes the stabilizers, one by one, in place of the beam.
        load: What it costs to double the number of rows on a qubit.
        avoids_y: Whether the moves keep to X and Z, so that the circuit needs only H and CX.
        noise_weight: How much noise counts beside the rows, if it has a price.
    """

    detour: int
    power: float
    logical_weight: float
    layered: bool
    row_by_row: bool
    load: int = 0
    avoids_y: bool = False
    noise_weight: float = 1


@dataclass(frozen=True)
class Start:
    """Where an attempt begins.

    Attributes:
        rows: The logical rows, then the stabilizers, as the kernels store them.
        occupants: The code qubit on each qubit of the region, or -1.
        moves: The moves to keep, from the code towards weight 1.
    """

    region: Region
    rows: bytes
    occupants: tuple[int, ...]
    heuristic: Heuristic
    moves: tuple[int, ...] = ()


@dataclass(frozen=True)
class Solution:
    """A start whose moves bring every row to weight 1.

    Attributes:
        last_layer: How many qubits the deepest layer touches.
        has_y: Whether a move or a wire's first state has a Y.
        idle: For each qubit of the region, the letter that stabilizes it at the end, or 0.
        logical_qubits: Where each logical pair ends.
        faults, undetected: Its noise to first order; zero while that is ignored.
    """

    start: Start
    depth: int
    last_layer: int
    has_y: bool
    idle: tuple[int, ...]
    logical_qubits: tuple[int, ...]
    faults: float = 0.0
    undetected: float = 0.0

    @property
    def gates(self) -> int:
        return len(self.start.moves)
