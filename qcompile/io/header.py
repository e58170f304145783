"""What an exported circuit states about itself: its code, and the role of each wire.

A header is a flat record of JSON values. It names wires as the file itself does, such as `q[3]`, `$3` or `QB4`.
Formats with metadata hold it under the key `qcompile`; the others hold a line `qcompile KEY: VALUE` for each field.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from qcompile._support.files import parse_json
from qcompile._support.limits import MAX_QUBITS, MAX_ROWS, check_limit
from qcompile.algebra.pauli import Pauli
from qcompile.codes.code import Code
from qcompile.codes.fixing import STATES, is_entangled, parse_state
from qcompile.errors import InputError, quoted
from qcompile.experiments.states import parse_inputs
from qcompile.ir.program import Program

KEY = "qcompile"
ROLES = ("inputs", "gauge_inputs", "outputs")
"""The roles that a user's options can replace. The flags follow from the checks."""
WITH_ROUNDS = ("memory", "placed")
"""The kinds whose header claims nothing that the check of an encoder could use."""

_ROWS = ("stabilizers", "gauge", "logical_x", "logical_z")
_FIELDS = (
    "kind",
    "device",
    "code",
    "blocks",
    *_ROWS,
    "state",
    *ROLES,
    "borrowed",
    "checks",
    "order",
    "prepare",
    "measure",
    "bases",
)
_LINE = re.compile(rf"^[ \t]*+(?:(?:#|//)[ \t]*+)?{KEY} ({'|'.join(_FIELDS)}):(.*)", re.MULTILINE)
_FACTOR = re.compile("([XYZ])([0-9]{1,5})")
_LONGEST_DENSE = 60

Fields = Iterable[tuple[str, Any]]
Wires = tuple[int, ...]


@dataclass(frozen=True)
class Header:
    """A file's claims, on the wires of the circuit that was read. They are checked, never trusted.

    Attributes:
        defect: If set, why the header cannot describe this circuit. It then claims nothing else.
    """

    kind: str = "encoder"
    device: str = ""
    code: Code | None = None
    roles: Mapping[str, Wires] = field(default_factory=dict)
    state: tuple[str, ...] = ()
    checks: tuple[Wires, ...] | None = None
    order: int = 0
    prepare: tuple[str, ...] = ()
    measure: str | None = None
    bases: str = ""
    defect: str = ""


def header_fields(program: Program, names: Mapping[int, object]) -> dict[str, Any]:
    """The header of a program whose qubits bear these names in the file."""
    written = {qubit: name if isinstance(name, int) else str(name) for qubit, name in names.items()}
    fields: dict[str, Any] = {"kind": program.kind, "device": program.device.name}
    fields |= {"member": program.member} if program.member else {}
    if code := program.code:
        fields["code"] = code.name
        fields |= {"blocks": code.blocks} if code.blocks > 1 else {}
        fields |= {key: list(map(_write_row, rows)) for key in _ROWS if (rows := getattr(code, key))}
    if program.state:
        fields["state"] = list(program.state)
    fields |= {role: [written[qubit] for qubit in wires] for role, wires in program.roles.items()}
    in_use = (program.roles.get("outputs", program.qubits), program.roles.get("spares", ()), *program.checks)
    if borrowed := sorted(set(program.qubits).difference(*in_use)):
        fields["borrowed"] = [written[qubit] for qubit in borrowed]
    if program.order or program.checks:
        fields |= {"checks": [[written[flag] for flag in check] for check in program.checks], "order": program.order}
    if program.kind == "experiment":
        fields |= {"prepare": list(program.prepare), "measure": program.basis}
        fields |= {"bases": program.bases} if program.bases else {}
    return fields


def header_lines(program: Program, names: Mapping[int, object], prefix: str = "") -> list[str]:
    """The header as lines of printable ASCII: JSON's quoting keeps users' text on its line."""
    return [f"{prefix}{KEY} {key}: {json.dumps(value)}" for key, value in header_fields(program, names).items()]


def fields_in_lines(text: str, source: str) -> Fields:
    """The fields that comments, tags or a name hold."""
    for line in _LINE.finditer(text):
        yield line[1], parse_json(line[2].strip(), f"{source}, the header's {line[1]}")


def fields_in_metadata(metadata: object) -> Fields:
    """The fields that a format's metadata hold."""
    fields = metadata.get(KEY) if isinstance(metadata, Mapping) else None
    return fields.items() if isinstance(fields, Mapping) else ()


def read_header(fields: Fields, wires: Mapping[str, int], source: str) -> Header | None:
    """The header, or None if the file has none. `wires` gives the wire for each of the file's qubit names."""
    stated: dict[str, Any] = {}
    try:
        for key, value in fields:
            if key in _FIELDS and stated.setdefault(key, value) != value:
                raise InputError(f"it states its {key} twice, as if two files had been joined")
        if stated.get("kind") in WITH_ROUNDS:
            return Header(stated["kind"])
        return _read_fields(stated, wires, source) if stated else None
    except InputError as error:
        return Header(defect=str(error).rstrip("."))


def _read_fields(stated: dict[str, Any], wires: Mapping[str, int], source: str) -> Header:
    def listed(key: str, value: object) -> list[Any]:
        if not isinstance(value, list):
            raise InputError(f"its {key} must be a list, not {quoted(value)}")
        return value

    def on_wires(key: str, value: object) -> Wires:
        names = [name if isinstance(name, str) else quoted(name) for name in listed(key, value)]
        if missing := [name for name in names if name not in wires]:
            raise InputError(f"its {key} name the qubit {quoted(missing[0])}, which the circuit does not have")
        if len(set(names)) < len(names):
            raise InputError(f"its {key} name a qubit twice")
        return tuple(wires[name] for name in names)

    def among(key: str, value: Any, choices: tuple[object, ...]) -> Any:
        if value not in choices:
            raise InputError(f"its {key} cannot be {quoted(value)}")
        return value

    def states(key: str) -> tuple[str, ...]:
        return tuple(among(key, symbol, STATES) for symbol in listed(key, stated.get(key, [])))

    roles = {role: on_wires(role, stated[role]) for role in (*ROLES, "borrowed") if role in stated}
    rows = {key: listed(key, stated.get(key, [])) for key in _ROWS}
    check_limit(sum(map(len, rows.values())), MAX_ROWS, "rows", source)
    check_limit(width := len(roles.get("outputs", ())), MAX_QUBITS, "code qubits", source)
    parsed = {key: [_read_row(row, width) for row in group] for key, group in rows.items()}
    if type(order := stated.get("order", 0)) is not int or order < 0:
        raise InputError(f"its order cannot be {quoted(order)}")
    name, device = (text if isinstance(text := stated.get(key), str) else "" for key in ("code", "device"))
    checks, words = stated.get("checks"), list(map(str, listed("state", stated.get("state", []))))
    prepare, measure = listed("prepare", stated.get("prepare", [])), stated.get("measure")
    bases = measure.upper() * width if measure in ("x", "z") else ""
    if measure not in (None, "x", "z", "undo"):
        bases = stated.get("bases", "")
        if not (isinstance(measure, str) and isinstance(bases, str) and re.fullmatch(f"[XYZ]{{{width}}}", bases)):
            raise InputError(f"its measure cannot be {quoted(measure)} without a basis for each output")
    return Header(
        kind=among("kind", stated.get("kind", "encoder"), ("encoder", "decoder", "experiment")),
        device=device,
        code=Code(**parsed, name=name, blocks=stated.get("blocks", 1)) if any(rows.values()) else None,
        roles=roles,
        state=parse_state(words, len(words)) if is_entangled(words) else states("state"),
        checks=None if checks is None else tuple(on_wires("checks", check) for check in listed("checks", checks)),
        order=order,
        prepare=parse_inputs(prepare, len(prepare)),
        measure=measure,
        bases=bases,
    )


def _write_row(row: Pauli) -> str:
    """A wide row is written by its factors, as in `-X3*Z70`, where that is shorter."""
    sparse = "-" * row.negative + "*".join(row.factors())
    return sparse if row.num_qubits > _LONGEST_DENSE and row.weight and len(sparse) < row.num_qubits else str(row)


def _read_row(row: object, width: int) -> Pauli | str:
    if not isinstance(row, str) or len(row) > MAX_QUBITS + 1:
        raise InputError(f"{quoted(row)} is not a Pauli string")
    if not row[-1:].isdigit():
        return row
    x = z = 0
    for text in row.removeprefix("-").split("*"):
        if not (factor := _FACTOR.fullmatch(text)) or (qubit := int(factor[2])) >= width or (x | z) >> qubit & 1:
            raise InputError(f"{quoted(row)} is not a Pauli string on its {width} outputs")
        x, z = x | (factor[1] != "Z") << qubit, z | (factor[1] != "X") << qubit
    return Pauli(width, x, z, row.startswith("-"))
