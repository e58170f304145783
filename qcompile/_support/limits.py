"""The largest inputs that are read. Each limit is checked before the memory that it guards is taken."""

from qcompile.errors import InputError

MAX_QUBITS = 10_000
"""Of a code."""
MAX_DEVICE_QUBITS = 25_000
"""Of a device or a circuit, which need room around the largest code."""
MAX_ROWS = 30_000
MAX_GATES = 1_000_000
MAX_COUPLERS = 1_000_000
MAX_BYTES = 100_000_000
MAX_SHOT_BYTES = 1_000_000_000
"""Of the shots of one run, when they are packed."""
MAX_LINES = 1_000_000
MAX_ROW_CHARACTERS = 1_000_000
MAX_LISTS = 3_000_000
MAX_NESTING = 32


def check_limit(count: int, limit: int, what: str, where: str) -> None:
    """Refuse an input that has, or claims to have, more of something than the limit."""
    if count > limit:
        raise over_limit(limit, what, where)


def over_limit(limit: int, what: str, where: str) -> InputError:
    return InputError(
        f"{where}: more than {limit:,} {what}, which is the limit. Check the input, or use a smaller one."
    )


def parse_count(digits: str) -> int:
    """Read a run of digits. One too long for any limit is cut short, since converting it whole is slow or fails."""
    return int(digits.lstrip("0")[:18] or "0")
