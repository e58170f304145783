"""The outcomes of a run, free of any provider's conventions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Shots(NamedTuple):
    """The outcomes of a run, packed as Stim packs them: record i is bit i % 8 of byte i // 8 of a row.

    Attributes:
        weights: How many shots each row stands for, which add up to `shots`; None if each row is one shot.
    """

    rows: NDArray[np.uint8]
    weights: NDArray[np.float64] | None
    shots: int
    read_as: str
