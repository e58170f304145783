"""What a back end is, and how the core finds one: by name, in the entry-point group `qcompile.backends`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from qcompile.errors import InputError
from qcompile.hardware.device import Device
from qcompile.ir.body import has_waits
from qcompile.ir.mid_circuit import as_one_circuit, needs_of
from qcompile.ir.program import Program
from qcompile.plugins import BACKEND_GROUP, load_entry, registered

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

RESULT_FORMAT = "json"
FORMAT_OF_SUFFIX = {".stim": "stim", ".qasm": "qasm2", ".qasm2": "qasm2", ".qasm3": "qasm3"}

_Output = TypeVar("_Output")


class Sdk(NamedTuple):
    """An optional package: the module that it provides, and the name under which pip knows it."""

    module: str
    package: str

    def require(self, purpose: str) -> None:
        """Raise InputError, with the command that installs it, if it is missing. Does not import it."""
        try:
            found = find_spec(self.module) is not None
        except ImportError:
            found = False
        if not found:
            raise InputError(f"{purpose} needs {self.package}. Install it with: python -m pip install {self.package}")


@dataclass(frozen=True, kw_only=True)
class Backend:
    """One export format. Its module must import without its SDK.

    Attributes:
        write: Gives the file's content, from a program and whether to use native gates. None if there is no file.
        build: Gives the target library's own object, from the same. None if there is no such object.
        objection: Says why the format does not suit a device, or returns None.
        native_only: Whether plain Clifford gates are refused, as a provider would recompile them.
        write_needs, build_needs: The optional package that `write` or `build` imports.
        mid_circuit: Whether it writes measurements and resets before the end, as `native.instructions` lists them.
            If not, it is never given a program that `has_rounds`.
        timing: Whether it writes the delays and barriers that time echo pulses.
        any_angle: Whether it writes gates that are not Clifford. If not, it is never given a program with `rotations`.
        write_batch, build_batch: As `write` and `build`, where one file or object holds several named programs.
        suffix: The ending of a file in this format, for the folder that a batch otherwise becomes.
    """

    write: Callable[[Program, bool], str | bytes] | None = None
    build: Callable[[Program, bool], Any] | None = None
    objection: Callable[[Device], str | None] = lambda device: None
    native_only: bool = False
    write_needs: Sdk | None = None
    build_needs: Sdk | None = None
    mid_circuit: bool = False
    timing: bool = False
    any_angle: bool = False
    write_batch: Callable[[Sequence[Program], bool], str | bytes] | None = None
    build_batch: Callable[[Sequence[Program], bool], Any] | None = None
    suffix: str = ".txt"


def format_names() -> list[str]:
    """The result JSON and every installed back end."""
    return [RESULT_FORMAT, *_entry_points()]


def check_format(
    format: str,
    device: Device,
    *,
    native: bool = True,
    mid_circuit: bool = False,
    reset: bool = False,
    decouple: bool | None = None,
) -> None:
    """Raise InputError if a circuit for this device could not be written in this format.

    Args:
        mid_circuit, reset, decouple: Whether it will measure before its end, reset, and have echo pulses.
    """
    if format != RESULT_FORMAT:
        find_writer(format, device, native)
        _check_abilities(format, device, mid_circuit, reset, decouple)


def check_result_file(decouple: bool | None, measurements: bool) -> None:
    """Refuse the options of a payload, which a result file would not keep."""
    if decouple is not None or not measurements:
        option = "--no-measurements" if decouple is None else "--decouple" if decouple else "--no-decouple"
        raise InputError(
            f"{option} shapes a circuit for a chip, and a result file does not keep it. "
            "Give it with that circuit's --format, here or to `qcompile export`."
        )


def check_any_angle(format: str, device: Device) -> None:
    """Raise InputError unless this format can put an input into any state."""
    if format != RESULT_FORMAT and not _load(format).any_angle:
        raise InputError(
            f"the format {format} has no gate for the states T and bloch:THETA:PHI, which are not Clifford. "
            f"Formats for {device.name} that have: {_formats_for(device, lambda other: other.any_angle)}."
        )


def check_waiting(format: str, device: Device) -> None:
    """Raise InputError unless this format can make a qubit wait for a stated time."""
    if format != RESULT_FORMAT and not (_load(format).timing and _load(format).mid_circuit):
        able = _formats_for(device, lambda other: other.timing and other.mid_circuit)
        raise InputError(
            f"the format {format} has no timing, so it cannot make a bare qubit wait as long as the memory. "
            f"Do without the baseline, or choose among {able}."
        )


def find_writer(format: str, device: Device, native: bool) -> Callable[[Program, bool], str | bytes]:
    """The function that writes this format, once it is known to suit the device and to have its SDK."""
    backend = _suitable_backend(format, device, native)
    if backend.write is None:
        raise InputError(
            f"{format} is an object in Python, not a file: call .to_object({format!r}) on the result. "
            f"Formats for {device.name}: {_formats_for(device)}."
        )
    if backend.write_needs:
        backend.write_needs.require(f"the format {format}")
    return _guarded(format, backend.write)


def find_builder(format: str, device: Device, native: bool) -> Callable[[Program, bool], Any]:
    """The function that builds this format's object, once it is known to suit the device and to have its SDK."""
    backend = None if format == RESULT_FORMAT else _suitable_backend(format, device, native)
    if backend is None or backend.build is None:
        raise InputError(f"{format} is text, and has no object of its own: call .export({format!r}) on the result.")
    if backend.build_needs:
        backend.build_needs.require(f"the {format} object")
    return _guarded(format, backend.build)


def holds_batch(format: str) -> bool:
    """Whether one file in this format can hold several circuits."""
    return format == RESULT_FORMAT or _load(format).write_batch is not None


def write_batch(format: str, programs: Sequence[Program], native: bool) -> str | bytes | dict[str, str | bytes]:
    """One file that holds all the programs, or where the format has none, `write_files`."""
    find_writer(format, programs[0].device, native)
    if write := _load(format).write_batch:
        return write([_as_taken(format, program, native) for program in programs], native)
    return write_files(format, programs, native)


def write_files(format: str, programs: Sequence[Program], native: bool) -> dict[str, str | bytes]:
    """A file for each program, under its name in the batch."""
    write = find_writer(format, programs[0].device, native)
    return {program.member + _load(format).suffix: write(program, native) for program in programs}


def build_batch(format: str, programs: Sequence[Program], native: bool) -> Any:
    """One object that holds all the programs, or where the format has none, a list of an object for each."""
    build = find_builder(format, programs[0].device, native)
    if build_all := _load(format).build_batch:
        return build_all([_as_taken(format, program, native) for program in programs], native)
    return [build(program, native) for program in programs]


def _guarded(format: str, make: Callable[[Program, bool], _Output]) -> Callable[[Program, bool], _Output]:
    return lambda program, native: make(_as_taken(format, program, native), native)


def _as_taken(format: str, program: Program, native: bool) -> Program:
    """The program as this back end takes it, after a refusal of what it would drop."""
    backend = _load(format)
    _check_abilities(format, program.device, *needs_of(program), program.decouple)
    if has_waits(program.body):
        check_waiting(format, program.device)
    if program.rotations:
        check_any_angle(format, program.device)
    if program.has_rounds and not backend.mid_circuit:
        program = as_one_circuit(program)
    if program.decouple is None and not (backend.timing and native):
        program = replace(program, decouple=False)
    return program


def _check_abilities(format: str, device: Device, measure: bool, reset: bool, decouple: bool | None) -> None:
    device.require_mid_circuit(measure=measure, reset=reset)
    backend = _load(format)
    if (measure or reset) and not backend.mid_circuit:
        able = _formats_for(device, lambda other: other.mid_circuit)
        raise InputError(
            f"the format {format} cannot {'measure' if measure else 'reset'} in mid-circuit, as rounds need. "
            f"Formats for {device.name} that can: {able}."
        )
    if decouple and not backend.timing:
        able = _formats_for(device, lambda other: other.timing)
        raise InputError(
            f"the format {format} has no timing, so it cannot place echo pulses. "
            f"Leave out --decouple, or choose among {able}."
        )


def _suitable_backend(format: str, device: Device, native: bool) -> Backend:
    if not isinstance(format, str) or format not in _entry_points():
        close = get_close_matches(str(format).lower(), format_names(), n=1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise InputError(f"{format!r:.60} is not a format.{hint} Formats for {device.name}: {_formats_for(device)}.")
    backend = _load(format)
    if backend.native_only and not native:
        raise InputError(f"the format {format} takes native gates only. Leave out --clifford (native=False).")
    if native and (objection := backend.objection(device)):
        raise InputError(
            f"the format {format} does not suit {device.name}: {objection}. Formats that do: {_formats_for(device)}."
        )
    return backend


def _formats_for(device: Device, able: Callable[[Backend], bool] | None = None) -> str:
    names = [] if able else [RESULT_FORMAT]
    for name in _entry_points():
        try:
            backend = _load(name)
        except InputError:
            continue  # Somebody else's broken back end must not hide the message that this list belongs to.
        if backend.write and not backend.objection(device) and (able is None or able(backend)):
            names.append(name)
    return ", ".join(names)


def _load(format: str) -> Backend:
    entry = _entry_points()[format]
    backend = load_entry(entry, "back end")
    if not isinstance(backend, Backend):
        raise InputError(f"the back end {format} ({entry.value}) is not a qcompile.ir.backend.Backend.")
    return backend


def _entry_points() -> dict[str, EntryPoint]:
    return registered(BACKEND_GROUP)
