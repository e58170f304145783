"""Everything that the kernels read and write, as one record for each job.

A letter is 0 to 3: bit 0 is its X part and bit 1 its Z part, so 1 is X, 2 is Z and 3 is Y.
"""

from typing import Annotated

from qcompile._kernels.randomness import Dice
from qcompile._kernels.records import (
    Float32,
    Int8,
    Int16,
    Int32,
    Item,
    Length,
    Mask,
    PerBit,
    PerLetter,
    Record,
)
from qcompile.mapping.search import tuning

Move = tuple[int, int, int, int]

MAX_BEAM = {64: 4096, 256: 512, 1024: 32, 2048: 8, 4096: 4}
"""The mask widths that exist, each with its widest beam. Qubits plus logical qubits must fit in the mask."""

TABLED_BITS = 256
"""Masks up to this width find their neighbours in a table, a byte at a time."""

LOGICAL_BITS = 22
"""The low bits of a fault's effect stand for the logicals that it flips: the lower half for X, the upper for Z."""

# The capacities of the workspace.
LENGTHS_PER_BIT = 3 * tuning.STEP
GAUGE_PER_BIT = 4
MAX_MOVES = 1 << 20
TRAIL_SIZE = 1 << 22
MEMO_WORDS = 1 << 16
FEWEST_MEMO_SLOTS = 1 << 13
SEEN_SIZE = 1 << 18
UNLIMITED = 1 << 40

PerMemoSlot = Annotated[list[Item], Length(lambda bits: max(MEMO_WORDS // (bits // 64), FEWEST_MEMO_SLOTS))]
PerLength = Annotated[list[Item], Length(lambda bits: LENGTHS_PER_BIT * bits)]
PerByteValue = Annotated[list[Item], Length(256)]


def pack_move(a: int, p: int, b: int, q: int) -> int:
    """The move C(P, Q) with letter p on qubit a and letter q on qubit b, as one integer."""
    return a << 16 | p << 14 | b << 2 | q


def unpack_move(move: int) -> Move:
    return move >> 16, move >> 14 & 3, move >> 2 & 4095, move & 3


class Row(Record):
    x: Mask
    z: Mask
    length: Int32
    changed: Int32


class Wire(Record):
    time: Int32  # the layer of its last move; 0 if no move has touched it
    occupant: Int16  # the code qubit that ends here, or -1
    idle: Int16  # the letter of its own weight-1 stabilizer; 0 while it is entangled


class Exposure(Record):
    """What faults on a wire would do at the present point."""

    x: int  # the effect of an X
    z: int
    time: Int32  # the layer of its last move
    letter: Int32  # in that move
    advance: float  # already charged for the pulse before that move


class State(Record):
    """The table of rows after some moves."""

    count: int  # rows in use: the logical pairs, then the stabilizers of weight 2 or more
    cost: int
    digest: int  # of the multiset of supports
    path: int  # of the moves, whatever the order of the parallel ones
    node: int  # the last move, in the trail
    gates: int
    depth: int
    price: float  # of its noise so far
    owed: float  # the price of the waiting that is foreseen
    layer_price: float  # what one more layer would add to that
    wires: PerBit[Wire]
    exposures: PerBit[Exposure]
    rows: PerBit[Row]


class Meter(Record):
    """Work, in units that depend neither on the machine nor on the memo."""

    spent: int
    placing: int  # the part of it spent before an attempt's first new move
    limit: int
    stop_flag: int  # the address of a number that another thread sets to end the attempt


class Graph(Record):
    """A region of the chip."""

    qubits: int
    complete: int  # whether every pair is coupled
    whole: Mask
    open: Mask  # the qubits that the finisher has not closed
    near: PerBit[Mask]
    near_byte: Annotated[list[PerByteValue[Mask]], Length(lambda bits: min(bits, TABLED_BITS) // 8)]
    around: PerBit[Mask]  # within two couplers
    layers: Annotated[list[Mask], Length(lambda bits: bits + 1)]  # of a breadth-first search


class Rates(Record):
    """A qubit's chances of faults, as in the noise model."""

    pulse: float
    wait_xy: float
    wait_z: float
    readout: float
    occupancy: float  # a guess at all the faults that a code qubit would suffer here


class Prices(Record):
    """The noise of a region. Nothing else here is read unless `apply` is set."""

    apply: int
    fault: float  # the price of a fault that has any effect
    undetected: float  # what is added if that is logical alone
    weight: float  # turns a price into the table's cost
    cheapest: float  # no gate that finishes a stabilizer costs less
    coupler: PerBit[PerBit[Float32]]
    qubits: PerBit[Rates]
    code: PerBit[Exposure]  # of each code qubit at the end of the circuit


class Tree(Record):
    """What is remembered of a Steiner tree."""

    terminals: Mask
    bridges: Mask  # qubits outside whose joining saves a detour vertex
    epoch: Int32
    detours: Int16
    detailed: Int16  # whether `bridges` and the entry in `changes` are filled in


class Memo(Record):
    epoch: int  # tells the entries for the present open qubits from others
    region_epoch: int  # the epoch in which the whole region is open
    epochs_used: int
    trees: PerMemoSlot[Tree]
    changes: PerMemoSlot[PerBit[Int8]]  # detours gained when a qubit leaves the terminals


class Costs(Record):
    """The cost model."""

    logicals: int  # logical rows
    detour: int  # what a vertex that only connects adds to a row's length
    load: int  # what it costs to double the number of rows on a qubit
    anchors: PerBit[Mask]  # for each row, its pinned input qubit
    by_length: Annotated[list[PerLength[Int32]], Length(2)]  # for stabilizers, for logicals
    graph: Graph
    memo: Memo


class Origin(Record):
    """The rows before the first move, on the code's own qubit numbers, and their placement."""

    count: int
    rows: PerBit[Row]
    occupant: PerBit[Int32]  # the code qubit on each qubit, or -1
    place: PerBit[Int32]  # the reverse


class Annealing(Record):
    steps: int
    work: int  # ends it, if that is spent before the steps are
    temperature: float
    may_exchange: int
    regauging: int  # steps in 16 that change the gauge fixing
    gauge_count: int
    gauge: Annotated[list[Row], Length(lambda bits: GAUGE_PER_BIT * bits)]  # on the code's own qubit numbers
    trial: State


class Toggle(Record):
    """A row's letter on a qubit, and what it would pay to gain or lose that qubit."""

    letter: Int32
    cost: Int32


class Scores(Record):
    """The estimates for one state's moves."""

    rows_at: PerBit[Mask]
    shares: PerBit[Mask]  # the qubits with which each has a row in common
    growth: PerBit[Int32]  # what each row would pay for one more qubit
    growth_at: PerBit[PerLetter[Int32]]  # its sum over the rows with this letter on this qubit
    toggles: PerBit[PerBit[Toggle]]
    tally: PerLetter[PerLetter[Int32]]
    of_move: PerLetter[PerLetter[Int32]]


class Shortlist(Record):
    count: int
    capacity: int
    keys: Annotated[list[int], Length(lambda bits: tuning.BRANCHING * MAX_BEAM[bits])]


class Beam(Record):
    width: int
    layered: int
    jitter_seed: int
    salt: int  # a new one makes `seen` forget
    count: int
    slots: Annotated[list[Int32], Length(MAX_BEAM.__getitem__)]  # where in `states` its members are
    proposals: Shortlist
    kept: Shortlist
    states: Annotated[list[State], Length(lambda bits: 2 * MAX_BEAM[bits] + 2)]
    seen: Annotated[list[int], Length(SEEN_SIZE)]


class Product(Record):
    x: Mask
    z: Mask
    recipe: Mask  # the rows that were multiplied


class Finisher(Record):
    samples: int
    works_alone: int  # whether it takes all the stabilizers before the beam begins
    order: PerBit[Int32]
    parent: PerBit[Int32]
    crowding: PerBit[Int32]
    echelon: PerBit[Product]
    climber: Product
    found: Product


class Node(Record):
    previous: Int32
    move: Int32


class Trail(Record):
    """The moves of all states, as a tree."""

    count: int
    nodes: Annotated[list[Node], Length(TRAIL_SIZE)]


class Moves(Record):
    count: int
    packed: Annotated[list[Int32], Length(MAX_MOVES)]


class Reordering(Record):
    works_alone: int  # whether the moves to keep are a whole solution
    faults: float  # of the order reached
    undetected: float
    trial: Annotated[list[Int32], Length(MAX_MOVES)]


class Limits(Record):
    """What a solution must not exceed."""

    gates: int
    depth: int
    price: float
    letters: int  # 3, or 2 if no move may have a Y: such a circuit takes only H and CX


class Workspace(Record):
    meter: Meter
    dice: Dice
    limits: Limits
    costs: Costs
    prices: Prices
    origin: Origin
    annealing: Annealing
    scores: Scores
    finisher: Finisher
    beam: Beam
    reordering: Reordering
    trail: Trail
    moves: Moves  # in: the moves to keep; out: the whole solution
    best: State
