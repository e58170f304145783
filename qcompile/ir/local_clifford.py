"""The 24 one-qubit Clifford gates, by their names in Stim."""

from __future__ import annotations

from functools import cache

import stim

_IMAGES = {
    str(name): tuple(str(image(0)) for image in (kind.tableau.x_output, kind.tableau.y_output, kind.tableau.z_output))
    for name, kind in stim.gate_data().items()
    if kind.is_unitary and kind.is_single_qubit_gate
}
_NAMES = {(x, z): name for name, (x, _, z) in _IMAGES.items()}

ONE_QUBIT_GATES = tuple(_IMAGES)


@cache
def conjugate(gate: str, pauli: str) -> str:
    """What a signed letter such as `-Y` becomes after the gate.

    >>> conjugate("H", "+Y")
    '-Y'
    """
    image = _IMAGES[gate]["XYZ".index(pauli[1])]
    return ("+" if image[0] == pauli[0] else "-") + image[1]


def gate_with_images(x: str, z: str) -> str:
    """The gate that turns X and Z into these signed letters."""
    return _NAMES[x, z]


@cache
def compose(first: str, then: str) -> str:
    """The one gate that equals two in a row, up to a global phase."""
    return gate_with_images(*(conjugate(then, conjugate(first, pauli)) for pauli in ("+X", "+Z")))


class Turns:
    """Fuses one-qubit gates: for each wire, the one gate that equals all that were added since it was last taken.

    >>> turns = Turns()
    >>> for gate in ("H", "Z", "H"):
    ...     turns.add(gate, 7)
    >>> turns.take(7), turns.take(7)
    ('X', 'I')
    """

    def __init__(self) -> None:
        self.waiting: dict[int, str] = {}

    def add(self, gate: str, qubit: int) -> None:
        self.waiting[qubit] = compose(self.waiting.get(qubit, "I"), gate)

    def take(self, qubit: int) -> str:
        return self.waiting.pop(qubit, "I")
