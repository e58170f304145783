"""A device from the calibration table that IBM's site offers: a row for each qubit, with its couplers in one cell."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from qcompile._support.limits import MAX_COUPLERS, MAX_DEVICE_QUBITS, check_limit
from qcompile._support.text import squeezed
from qcompile.errors import InvalidDeviceError, quoted
from qcompile.hardware.device import DEAD, Device
from qcompile.hardware.timing import Durations
from qcompile.io.devices import gate_names
from qcompile.io.devices.cells import UNIT, check_columns, error_in, seconds_in, truth_in
from qcompile.io.devices.vendors.common import couplers, figures, mean, qubit_fields, typical
from qcompile.io.devices.vendors.ibm import most_used_gate
from qcompile.io.table import Row, Table, is_missing, read_table

_QUBIT = "qubits?(?:index|id|number)?|q"
_PULSE_ERRORS = (".{0,5}sxerror|sqrtxerror", "(?:singlequbit)?(?:pauli)?xerror")
_READOUT_ERRORS = ("readout(?:assignment)?error", "measureerror")
_GATE_ERROR = "(cz|ecr|cx|cnot|rzz)(?:gate)?error(?:rate)?"
_SIGN_OF_THE_TABLE = re.compile(rf"t[12]{UNIT}|{_READOUT_ERRORS[0]}")
_PAIR = re.compile(
    r"(?:[a-z]{2,4})?(?:(?P<first>[0-9]{1,9})[_-])?(?P<second>0|[1-9][0-9]{0,8}) *+: *+(?!00)(?P<value>.*)"
)
_NAME_AND_DATE = re.compile(r"(ibmq?_[a-z0-9_]+?)_calibrations?(?:_([0-9]{4}-[0-9]{2}-[0-9]{2}))?.*")


def is_ibm_table(text: str) -> bool:
    """Whether one of the first lines names a column of qubits, and one of their figures or of their couplers."""
    for line in text[:10_000].split("\n")[:20]:
        names = [squeezed(cell) for cell in re.split("[,;\t|]", line)]
        qubits = [name for name in names if re.fullmatch(_QUBIT, name)]
        if any(re.fullmatch("neighbou?r|target|partner", name) for name in names):
            return False  # A row for each coupler.
        if len(qubits) == 1 or names[0] == "":
            if any(map(_SIGN_OF_THE_TABLE.fullmatch, names)) and (qubits or "t1" in "".join(names)):
                return True
            if qubits and any(re.fullmatch(_GATE_ERROR, name) for name in names) and re.search("[0-9]:", text):
                return True
    return False


def read_ibm_table(text: str, source: str, name: str, *, alone: bool = True) -> Device:
    """Read the table. If it is `alone`, without a chip that it calibrates, it must say how the qubits are coupled."""
    table = read_table(text, source, _has_figures, InvalidDeviceError)
    check_columns(table)
    rows = _rows_by_qubit(table)
    qubits = [rows.get(qubit) for qubit in range(max(rows) + 1)]
    errors_of = _gate_errors(table, rows)
    gate = most_used_gate({name: set(errors) for name, errors in errors_of.items()})
    errors, gate = errors_of.get(gate, {}), gate_names.two_qubit_gate(gate) or ""
    if table.columns(_GATE_ERROR) and len(qubits) > 1 and not figures(errors.values()):
        raise InvalidDeviceError(f"{source} gives no coupler an error, so all of them are dead. Is the chip offline?")
    if alone:
        _check_couplers(gate, errors, len(qubits), source)

    def each_error(*patterns: str) -> list[float | None]:
        column = next((found for pattern in patterns if (found := table.column(pattern)) is not None), None)
        return [error_in(table, row, column) if row and column is not None else None for row in qubits]

    def each_time(pattern: str) -> tuple[float | None, ...]:
        column = table.column(f"(?:{pattern}){UNIT}")
        found = tuple(seconds_in(table, row, column) if row and column is not None else None for row in qubits)
        return found if any(found) else ()

    status = table.column("operational")
    working = [row is not None and (status is None or truth_in(table, row, status) is not False) for row in qubits]
    for pattern in (*_PULSE_ERRORS, *_READOUT_ERRORS):
        working = [works and error != DEAD for works, error in zip(working, each_error(pattern), strict=True)]
    one_way_readout = zip(each_error("probmeas0prep1"), each_error("probmeas1prep0"), strict=True)
    named = _NAME_AND_DATE.fullmatch(name[:200])
    return Device(
        name=named[1] if named else name,
        vendor="IBM",
        num_qubits=len(qubits),
        two_qubit_gate=gate,
        one_qubit_gates=("rz", "sx", "x"),
        **qubit_fields(
            pulses=each_error(*_PULSE_ERRORS),
            readouts=figures(each_error(*_READOUT_ERRORS)) or (mean(*pair) for pair in one_way_readout),
            working=working,
        ),
        t1=each_time("t1"),
        t2=each_time("t2"),
        t2_kind="echo",
        durations=Durations(
            one_qubit=typical(each_time("singlequbitgate(?:length|time)")),
            two_qubit=_gate_duration(table, rows),
            readout=typical(each_time("readout(?:length|time)")),
            reset=typical(each_time("reset(?:length|time)")),
        ),
        calibrated=(named and named[2]) or "",
        source="IBM's calibration table",
        **couplers(errors, gate, symmetric=gate not in gate_names.ONE_WAY_GATES),
    )


def _has_figures(cells: tuple[str, ...]) -> bool:
    return bool(re.fullmatch("[Qq]?[0-9]+", cells[0])) or sum(cell[:1].isdigit() for cell in cells) > 1


def _rows_by_qubit(table: Table) -> dict[int, Row]:
    column = table.column(_QUBIT)
    if column is None and table.header and table.header.cells[0] == "":
        column = 0
    if column is None or not table.rows:
        raise InvalidDeviceError(f"{table.source}: IBM's table has the header Qubit, then a row for each qubit.")
    rows: dict[int, Row] = {}
    for row in table.rows:
        qubit = table.whole(row, row.cell(column).lstrip("Qq"))
        check_limit(qubit + 1, MAX_DEVICE_QUBITS, "qubits", f"{table.source}, line {row.line}")
        if qubit < 0 or qubit in rows:
            raise table.error(row, f"qubit {qubit} is negative or comes twice. Give one calibration at a time.")
        if table.header and len(row.cells) > len(table.header.cells):
            raise table.error(row, "the row has more cells than the header. Use the file as IBM's site gave it.")
        rows[qubit] = row
    return rows


def _gate_errors(table: Table, rows: Mapping[int, Row]) -> dict[str, dict[tuple[int, int], float | None]]:
    errors_of: dict[str, dict[tuple[int, int], float | None]] = {}
    for column in table.columns(_GATE_ERROR):
        assert table.header
        errors = errors_of.setdefault(re.sub(_GATE_ERROR, r"\1", squeezed(table.header.cells[column])), {})
        for row, pair, value in _pairs(table, rows, column):
            if pair is None:
                raise table.error(row, _not_a_pair(value))
            errors[pair] = error_in(table, row, column, value)
            check_limit(len(errors), MAX_COUPLERS, "couplers", table.source)
    return {gate: errors for gate, errors in errors_of.items() if errors}


def _gate_duration(table: Table, rows: Mapping[int, Row]) -> float | None:
    column = next(iter(table.columns(f"(?:cz|ecr|cx|cnot|twoqubit)?gate(?:length|time){UNIT}")), None)
    if column is None:
        return None
    return typical(seconds_in(table, row, column, value) for row, _, value in _pairs(table, rows, column))


def _pairs(table: Table, rows: Mapping[int, Row], column: int) -> Iterator[tuple[Row, tuple[int, int] | None, str]]:
    """Each entry of cells such as `0_1:0.003;0_2:0.004` or `1:0.003`, with its coupler if it names one."""
    for qubit, row in rows.items():
        for entry in re.split(r";|(?:,|(?<![:\s]) ) *+(?=[a-z0-9_-]{1,24}+ ?:)", row.cell(column)):
            if is_missing(entry := entry.strip()):
                continue
            found = _PAIR.fullmatch(entry)
            if ":" in entry and (not found or ":" in found["value"]):
                raise table.error(row, _not_a_pair(entry))
            if not found:
                yield row, None, entry
                continue
            pair = int(found["first"] or qubit), int(found["second"])
            if qubit not in pair or pair[0] == pair[1]:
                raise table.error(row, f"{quoted(entry)} is not a coupler of qubit {qubit}. Correct it.")
            if missing := [end for end in pair if end not in rows]:
                raise table.error(
                    row, f"{quoted(entry)} names qubit {missing[0]}, which has no row. Is the file whole?"
                )
            yield row, pair, found["value"]


def _not_a_pair(entry: str) -> str:
    return (
        f"{quoted(entry)} is not a coupler with its figure, such as 0_1:0.003 or 1:0.003. "
        "Spreadsheets turn such cells into times of day: use the file as IBM's site gave it."
    )


def _check_couplers(gate: str, errors: Mapping[tuple[int, int], object], num_qubits: int, source: str) -> None:
    remedy = "Give the chip with it, as in --device configuration.json+table.csv or ibm-fez+table.csv."
    if not errors and num_qubits > 1:
        raise InvalidDeviceError(f"{source} has no column of couplers, such as CZ error or ECR error. {remedy}")
    if gate == "ecr" and (both := [pair for pair in errors if pair[::-1] in errors]):
        raise InvalidDeviceError(
            f"{source} lists the ECR coupler of qubits {both[0][0]} and {both[0][1]} in both directions. Either it "
            f"works both ways, or, as on IBM's chips, one way, and the table does not say which. {remedy}"
        )
