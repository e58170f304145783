"""How long a chip's operations take."""

from __future__ import annotations

from dataclasses import asdict, dataclass


@dataclass(frozen=True, kw_only=True, repr=False)
class Durations:
    """Seconds for each kind of operation; None where unknown. False if all are unknown.

    The noise model lets a reset of unknown length last as long as a readout.
    """

    one_qubit: float | None = None
    two_qubit: float | None = None
    readout: float | None = None
    reset: float | None = None

    def __bool__(self) -> bool:
        return bool(self.to_dict())

    def __repr__(self) -> str:
        """Names `reset` only if it is known, so that the default in the signature of `Device` reads as released."""
        shown = (f"{name}={seconds!r}" for name, seconds in asdict(self).items() if seconds or name != "reset")
        return f"Durations({', '.join(shown)})"

    def to_dict(self) -> dict[str, float]:
        """The known durations, as device JSON has them."""
        return {operation: seconds for operation, seconds in asdict(self).items() if seconds is not None}


NO_DURATIONS = Durations()
