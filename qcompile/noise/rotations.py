"""Inputs in any state, under the noise model. These lines go ahead of the rest of a Stim circuit."""

from __future__ import annotations

from collections.abc import Iterable

from qcompile.ir.program import Program
from qcompile.ir.rotation import Rotation
from qcompile.noise.model import NoiseModel


def pulse_lines(program: Program, model: NoiseModel) -> list[str]:
    """Each rotation fails as one pulse does. Depolarizing noise commutes with it, so the noise can come first."""
    chances = ((rotation.qubit, model.qubit(rotation.qubit).pulse) for rotation in program.rotations)
    return [f"DEPOLARIZE1({chance:.9g}) {qubit}" for qubit, chance in chances if chance]


def mixing_lines(rotations: Iterable[Rotation]) -> list[str]:
    """Flips that turn each stand-in into the mixture which reads as the true state does.

    They are no faults: sample with them, but keep them from the decoder.
    """
    return [f"X_ERROR({(1 - rotation.expectation) / 2:.17f}) {rotation.qubit}" for rotation in rotations]
