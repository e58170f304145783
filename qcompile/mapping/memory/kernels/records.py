"""What the annealer's kernels work on.

A letter is X = 1, Z = 2 or Y = 3, so that a product is an exclusive or. A *pin* is a letter on a wire, numbered
4 * wire + letter. A gate is a controlled Pauli between two pins, packed into one number: CX is Z on the control and X
on the target. A *sector* is a kind of error that is rated on its own. A CSS code has two, and any other code has one.
"""

from __future__ import annotations

from typing import Annotated, TypeVar

from qcompile._kernels.randomness import Dice
from qcompile._kernels.records import Float32, Int8, Int16, Int32, Length, PerLetter, Record

X, Z, Y = 1, 2, 3
PIN_BITS = 16
PIN_MASK = (1 << PIN_BITS) - 1

MAX_WIRES = 192
MAX_GATES = 1024
MAX_EFFECTS = 2048
MAX_TOUCHING = 1024
MAX_STATES = 1 << 17
MAX_SIZE = 8
"""The most faults in a set that is counted."""
WORD_BITS = 62
EFFECT_BITS = 60
"""An effect has a bit for each logical operator that it flips, and above them a bit for each detector."""
EFFECT_SLOT_BITS = 13
STATE_SLOT_BITS = 18
COVER_BITS = 40
"""The low bits of a digest tell which generators an operator is made of. The others are 0 if it may be measured."""
MOVE_SLOTS = 128

Item = TypeVar("Item")
PerWire = Annotated[list[Item], Length(MAX_WIRES)]
PerPin = Annotated[list[Item], Length(4 * MAX_WIRES)]
PerRole = Annotated[list[Item], Length(3 * MAX_WIRES)]
PerGate = Annotated[list[Item], Length(MAX_GATES)]
PerEffect = Annotated[list[Item], Length(MAX_EFFECTS)]
PerState = Annotated[list[Item], Length(MAX_STATES)]
PerSize = Annotated[list[Item], Length(MAX_SIZE + 1)]
PerBit = Annotated[list[Item], Length(64)]
Pair = Annotated[list[Item], Length(2)]


class Arms(Record):
    """The gates from one layer of measurements to the other. The code stands before gate number `cut`.

    A role below `Checks.first_spare` is a qubit of the code. Of the others, the even ones are spares in the X basis.
    """

    count: int
    cut: int
    roles: PerWire[Int16]
    gates: PerGate[Int32]


class Checks(Record):
    """What each letter does on a wire of each role, where the code stands.

    Attributes:
        harm: The logical operators that it flips, and above them a hash of the stabilizers that it flips.
        factors: The generators of the gauge group that it contributes to a product, gauge qubits first.
        digests: Both in one word, less exactly.
        gauge_bits, generators: In each sector's `factors`, the bits of the gauge qubits, and the bits in all.
    """

    css: int
    first_spare: int
    logical_bits: int
    gauge_bits: int
    generators: Pair[int]
    is_pinned: int
    harm: PerRole[PerLetter[int]]
    factors: PerRole[PerLetter[int]]
    digests: PerRole[PerLetter[int]]


class Chip(Record):
    """The wires' couplers and noise. `flip` and `phase` are for one layer of gates; `gate` is negative off couplers."""

    wires: int
    readout_layers: float
    pulse: PerWire[float]
    flip: PerWire[float]
    phase: PerWire[float]
    readout: PerWire[float]
    degree: PerWire[Int16]
    neighbours: PerWire[PerWire[Int16]]
    gate: PerWire[PerWire[Float32]]


class Readings(Record):
    """What the two layers measure, and the detectors made of that. Arm 0 ends after the last gate.

    Attributes:
        letters: The letter that is measured on each wire, or 0.
        detectors: Those that the measurement of each wire takes part in, as bits of an effect.
        seen_by: For each sector, the detectors that each layer reads. A flag is read by both.
        blur: For each sector and detector, the chance that it is misread.
    """

    is_used: PerWire[Int8]
    letters: Pair[PerWire[Int8]]
    detectors: Pair[PerWire[int]]
    seen_by: Pair[Pair[int]]
    blur: Pair[PerBit[float]]
    harm: Pair[PerPin[int]]
    factors: Pair[PerPin[int]]


class Elimination(Record):
    """Scratch space for linear algebra: the measured wires of one arm and sector, and rows by their lowest bit."""

    wires: PerWire[Int16]
    clashes: PerWire[int]
    members: PerWire[int]
    products: PerWire[int]
    pivots: PerBit[Int16]
    basis: PerBit[int]
    by_detector: PerBit[int]


class Sector(Record):
    """The different effects that single faults have, each with its weight and a wire where it arises."""

    count: int
    widest: int
    effects: PerEffect[int]
    weights: PerEffect[float]
    wires: PerEffect[Int16]
    slot_of: PerEffect[Int16]
    slots: Annotated[list[Int16], Length(1 << EFFECT_SLOT_BITS)]
    degree: PerBit[int]
    touching: PerBit[Annotated[list[Int16], Length(MAX_TOUCHING)]]


class Growth(Record):
    """Sets of faults of one size and of the next, merged where they have the same effect."""

    keys: Pair[PerState[int]]
    weights: Pair[PerState[float]]
    slots: Annotated[list[Int32], Length(1 << STATE_SLOT_BITS)]


class Prices(Record):
    """The energy. `tuning.py` explains the numbers."""

    aim: int
    largest: int
    by_size: PerSize[float]
    penalty: float
    gate: float
    growth: float
    focus: int
    two_ways: float
    blur: float
    power: float
    thin_layer: float


class Run(Record):
    """One annealing, under way.

    Attributes:
        cover: The generators that the measurements must touch.
        moves, suspects: The kinds of edit, and the wires that are to blame for a short distance, to draw from.
        focus: Of 16 proposals, how many start at a suspect.
    """

    work: int
    until: int
    temperature: float
    best_score: float
    best_distance: int
    cover: int
    dice: Dice
    moves: Annotated[list[Int8], Length(MOVE_SLOTS)]
    focus: int
    suspects: Annotated[list[Int16], Length(MOVE_SLOTS)]
    blame: PerWire[float]
    sums: PerSize[float]
    trial_sums: PerSize[float]


class Space(Record):
    run: Run
    prices: Prices
    current: Arms
    trial: Arms
    best: Arms
    columns: PerPin[int]
    layers: PerGate[Int16]
    clocks: PerWire[float]
    last_letters: PerWire[Int8]
    readings: Readings
    elimination: Elimination
    checks: Checks
    chip: Chip
    sectors: Pair[Sector]
    growth: Growth
