"""The options that several commands share, each declared once."""

from __future__ import annotations

import re
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Annotated

from typer import Option

from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.hardware.pins import qubit_index
from qcompile.options import Effort, Gauge, GaugeFix, Logicals, Method, ObjectiveName

_CIRCUIT, _SEARCH = "Circuit", "Search"

DeviceOption = Annotated[
    str,
    Option(
        "--device",
        "-d",
        metavar="DEVICE",
        help="A chip's name, a file, line:N, ring:N, grid:RxC, heavy-hex:D or all-to-all; +FILE adds a calibration.",
    ),
]
AvoidOption = Annotated[
    list[str] | None,
    Option(
        "--avoid",
        metavar="Q,A-B,...",
        help="Qubits and couplers to leave unused, by index or the vendor's name. May be repeated.",
    ),
]
MethodOption = Annotated[
    Method,
    Option(
        "--method",
        metavar="METHOD",
        help="auto for the search; or standard-form, standard-form-2 or conjugation.",
        rich_help_panel=_CIRCUIT,
    ),
]
MapperOption = Annotated[
    str,
    Option(
        "--mapper",
        metavar="MAPPER",
        help="resynthesize, swap, tket, cirq or a plug-in. auto is swap after a named method, else resynthesize.",
        rich_help_panel=_CIRCUIT,
    ),
]
PassesOption = Annotated[
    str,
    Option(
        "--passes",
        metavar="NAME,...",
        help="default, none, or names: drop-gauge, drop-trivial, cancel, fold, fuse, orient, or a plug-in.",
        rich_help_panel=_CIRCUIT,
    ),
]
GaugeOption = Annotated[
    Gauge, Option("--gauge", help="The state in which the gauge qubits start.", rich_help_panel=_CIRCUIT)
]
GaugeFixOption = Annotated[
    GaugeFix, Option("--gauge-fix", help="Which gauge operators the zeros fix.", rich_help_panel=_CIRCUIT)
]
LogicalsOption = Annotated[
    Logicals,
    Option(
        "--logicals",
        help="Keep the code's logical operators if it names any, or choose the cheapest.",
        rich_help_panel=_CIRCUIT,
    ),
]
BlocksOption = Annotated[
    int,
    Option("--blocks", metavar="N", help="So many copies of the code, block after block.", rich_help_panel=_CIRCUIT),
]
StateOption = Annotated[
    str | None,
    Option(
        "--state",
        metavar="STATES",
        help="Fix each logical qubit, or all, to one of 0 1 + - i -i; a dot leaves an input. "
        "Or bell, ghz, or logical stabilizers such as XX,ZZ.",
        rich_help_panel=_CIRCUIT,
    ),
]
FaultTolerantOption = Annotated[
    str | None,
    Option(
        "--fault-tolerant",
        metavar="T|max",
        help="The order of fault tolerance of a fixed --state, with flag qubits. max is floor(d/2).",
        rich_help_panel=_CIRCUIT,
    ),
]
CssGatesOption = Annotated[
    bool,
    Option(
        "--css-gates",
        help="Keep a CSS code to H, CX and Paulis, even where that takes more gates.",
        rich_help_panel=_CIRCUIT,
    ),
]
OutputsOption = Annotated[
    str | None,
    Option(
        "--outputs", metavar="Q,...", help="The device qubit on which each code qubit ends.", rich_help_panel=_CIRCUIT
    ),
]
InputsOption = Annotated[
    str | None,
    Option("--inputs", metavar="Q,...", help="The device qubit that takes each input.", rich_help_panel=_CIRCUIT),
]
ObjectiveOption = Annotated[
    ObjectiveName,
    Option(
        "--objective",
        help="Minimize two-qubit gates, their depth, the expected faults, or the undetected logical error.",
        rich_help_panel=_SEARCH,
    ),
]
EffortOption = Annotated[
    Effort,
    Option("--effort", help="How much to search. It is counted in work, not in seconds.", rich_help_panel=_SEARCH),
]
TimeLimitOption = Annotated[
    float | None,
    Option("--time-limit", metavar="SECONDS", help="Then settle for the best circuit so far.", rich_help_panel=_SEARCH),
]
SeedOption = Annotated[
    int,
    Option(
        "--seed",
        metavar="N",
        help="The same seed gives the same circuit, on any number of cores.",
        rich_help_panel=_SEARCH,
    ),
]
JobsOption = Annotated[
    int | None, Option("--jobs", "-j", metavar="N", help="Cores to use; all by default.", rich_help_panel=_SEARCH)
]
SchedulerOption = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Run the work on this Dask cluster.", rich_help_panel=_SEARCH),
]


def parse_qubits(flag: str, text: str | None, device: Device | None = None) -> tuple[int, ...] | None:
    """Read `none` or a list of qubit indices, also as a result file shows it. With a device, its labels do too.

    >>> parse_qubits("--outputs", "[3, 1, 2]")
    (3, 1, 2)
    """
    if text is None:
        return None
    if text == "none":
        return ()
    words = text.strip().removeprefix("[").removesuffix("]").replace(",", " ").split()
    indices = []
    for word in words:
        if re.fullmatch("[0-9]{1,9}", word):
            indices.append(int(word))
        elif device is not None and device.labels:
            indices.append(qubit_index(device, word))
        else:
            raise InputError(f"{flag} takes qubit indices such as 0,1,2, and {word!r:.40} is not an index.")
    return tuple(indices)


@contextmanager
def open_scheduler(address: str | None) -> Iterator[Executor | None]:
    """The executor for `--scheduler`, or None for this machine's cores."""
    if address is None:
        yield None
        return
    from qcompile._support.cluster import connect

    with connect(address) as executor:
        yield executor
