"""Circuits that users bring, as files, text or objects."""

from __future__ import annotations

import json
import os
import re
from dataclasses import asdict, replace
from typing import Any

import stim

from qcompile._support.files import decode_text, read_bytes, source_name
from qcompile._support.limits import MAX_BYTES, check_limit
from qcompile._support.text import holds_record, parse_loose_json
from qcompile.errors import InputError
from qcompile.hardware.device import ALL_TO_ALL, Device
from qcompile.io.circuits.job_readers import read_ionq, read_iqm
from qcompile.io.circuits.qasm_reader import read_qasm
from qcompile.io.circuits.source import FORMATS, UserCircuit, first_line
from qcompile.io.circuits.stim_reader import read_stim, read_tableau
from qcompile.io.header import fields_in_lines
from qcompile.ir.circuit import Circuit, Gate
from qcompile.ir.result import Result

_UNNAMED = "the circuit"
_GOOGLE = re.compile(rb"\n.\n.v2_5", re.DOTALL)
_QASM = re.compile(r"(?:^|\*/)[ \t]*+(?:OPENQASM|include|qreg|qubit|gate)\b", re.MULTILINE)
_VERSION = re.compile(r"(?:^|\*/)[ \t]*+OPENQASM\s++(\d)", re.MULTILINE)
_ONLY_IN_QASM3 = re.compile(r"^[ \t]*+(?:qubit\b|include[ \t]*+.stdgates|[^/\n$]*+\$\d)", re.MULTILINE)
# Lines of comment, and the fence of a block that was copied from Markdown.
_HASH_LINE = re.compile(r"^[ \t]*+#(?!pragma\b).*", re.MULTILINE)
_SLASH_LINE = re.compile(r"^[ \t]*+//.*", re.MULTILINE)
_FENCE = re.compile(r"^```\w*+[ \t]*+$", re.MULTILINE)
# As Python prints a Stim circuit, or as a script holds any text: one string in triple quotes.
_IN_PYTHON = re.compile(r"""(\s*+(?:(?:import|from|#)\b.*+\s*+)*+[\w .=(]*+)('{3}|"{3})((?s:.*?))\2[\s)]*+""")
_HOLDS_TEXT = ("circuit", "source", "program", "qasm", "stim")
# Text has several words, and ends in a qubit, a bracket or a semicolon; a file's name has a folder or a suffix.
_FILE_NAME = re.compile(r"\S*|[^\n;{]*(?:[/\\][^\n;{]*|\.[A-Za-z]\w*)")


def read_circuit(circuit: object, device: Device = ALL_TO_ALL) -> UserCircuit:
    """Read a file, a file's content, or a library's circuit. The device gives labels their indices."""
    if isinstance(circuit, UserCircuit):
        return circuit
    if isinstance(circuit, os.PathLike) or (isinstance(circuit, str) and names_file(circuit)):
        return read_content(read_bytes(circuit), source_name(circuit), device)
    if isinstance(circuit, str | bytes):
        check_limit(len(circuit), MAX_BYTES, "characters", _UNNAMED)
        return read_content(circuit, _UNNAMED, device)
    if isinstance(circuit, Result):
        return read_content(circuit.export("stim"), _UNNAMED, device)
    if isinstance(circuit, stim.Tableau):
        return read_tableau(circuit, _UNNAMED)
    if isinstance(circuit, Circuit | stim.Circuit):
        return read_stim(str(circuit), _UNNAMED)
    if isinstance(circuit, list | tuple) and circuit and all(isinstance(gate, Gate) for gate in circuit):
        return read_stim("\n".join(map(str, circuit)), _UNNAMED)
    return replace(_read_object(circuit, device), is_object=True)


def read_content(content: str | bytes, source: str, device: Device = ALL_TO_ALL) -> UserCircuit:
    """Read what a file holds. Its format is known from the content alone."""
    if isinstance(content, bytes) and _GOOGLE.match(content):
        from qcompile.io.circuits.cirq_reader import read_google

        return read_google(content, source, device)
    if isinstance(content, bytes) and content.startswith(b"QISKIT"):
        raise InputError(f"{source} is QPY. Load it with qiskit.qpy.load in Python, or save it as OpenQASM 3.")
    text = decode_text(content, source) if isinstance(content, bytes) else re.sub(r"\r\n?", "\n", content)
    text = _FENCE.sub("", text.removeprefix("\ufeff")).replace("\xa0", " ")
    if quoted := _IN_PYTHON.fullmatch(text):
        text = "\n" * quoted[1].count("\n") + quoted[3]
    if not text.strip():
        raise InputError(f"{source} is empty. Give a circuit in {FORMATS}.")
    uncommented = _HASH_LINE.sub("", text)
    if (bare := _SLASH_LINE.sub("", uncommented)).lstrip().startswith(("{", "[")):
        return _read_json(bare, source, device)
    if not _QASM.search(uncommented):
        return _read_json(bare, source, device) if holds_record(bare) else read_stim(text, source)
    version = _VERSION.search(uncommented)
    if version[1] == "3" if version else _ONLY_IN_QASM3.search(uncommented):
        from qcompile.io.circuits.qasm3_reader import read_qasm3

        return read_qasm3(uncommented, source, fields_in_lines(text, source), device)
    return read_qasm(uncommented, source, fields_in_lines(text, source)).numbered_by_vendor(device)


def names_file(text: str) -> bool:
    return (
        len(text) < 4096 and (bool(_FILE_NAME.fullmatch(text)) or os.path.exists(text)) and text[:2] not in ('{"', "{'")
    )


def _read_object(circuit: Any, device: Device) -> UserCircuit:
    """Known by the names of its classes, so that no library is imported only to be ruled out."""
    sample = circuit[0] if isinstance(circuit, list | tuple) and circuit else circuit
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(sample).__mro__}
    if kinds & {("cirq", "Operation"), ("cirq", "Moment"), ("cirq", "Gate"), ("cirq", "CliffordTableau")}:
        from qcompile.io.circuits.cirq_reader import read_cirq_gates

        return read_cirq_gates(circuit, _UNNAMED, device)
    if sample is not circuit:
        kinds = set()
    if ("cirq", "AbstractCircuit") in kinds:
        from qcompile.io.circuits.cirq_reader import read_cirq

        return read_cirq(circuit, _UNNAMED, device)
    if ("pytket", "Circuit") in kinds:
        from qcompile.io.circuits.tket_reader import read_tket

        return read_tket(circuit, _UNNAMED, device)
    if kinds & {("qiskit", name) for name in ("QuantumCircuit", "Operation", "StabilizerState")}:
        from qcompile.io.circuits.qiskit_reader import read_qiskit

        return read_qiskit(circuit, _UNNAMED, device)
    try:
        content = _content_of(circuit, kinds)
    except (TypeError, ValueError, NotImplementedError, RecursionError) as error:
        raise InputError(f"this {type(circuit).__name__} cannot be written out: {first_line(error)}.") from None
    if content is None:
        raise InputError(
            f"a {type(circuit).__name__} is not a circuit. Give a Stim, Cirq, pytket, Qiskit, Braket or IQM circuit, "
            f"a tableau, an Encoder, or a file or text in {FORMATS}."
        )
    return read_content(content, _UNNAMED, device)


def _content_of(circuit: Any, kinds: set[tuple[str, str]]) -> str | bytes | None:
    """The file that an object stands for."""
    if isinstance(circuit, dict):
        return json.dumps(circuit)
    if ("iqm", "Circuit") in kinds:
        return json.dumps(asdict(circuit))
    if ("braket", "Circuit") in kinds:
        from braket.circuits.serialization import IRType

        return str(circuit.to_ir(IRType.OPENQASM).source)
    if ("braket", "Program") in kinds and hasattr(circuit, "source"):
        return str(circuit.source)
    if ("cirq_google", "Program") in kinds:
        return bytes(circuit.SerializeToString())
    return None


def _read_json(text: str, source: str, device: Device) -> UserCircuit:
    data = parse_loose_json(text, source)
    data = data[0] if isinstance(data, list) and len(data) == 1 else data
    if isinstance(data, dict):
        if "cirq_type" in data:
            from qcompile.io.circuits.cirq_reader import read_cirq_json

            return read_cirq_json(json.dumps(data), data, source, device)
        if "commands" in data:
            from qcompile.io.circuits.tket_reader import read_tket_json

            return read_tket_json(data, source, device)
        if data.get("format") == "qcompile-result":
            raise InputError(f"{source} is a result file. Export its circuit: qcompile export RESULT -o FILE.stim.")
        if "instructions" in data:
            return read_iqm(data, source, device)
        if "input" in data or isinstance(data.get("circuit"), list):
            return read_ionq(data, source, device)
        texts = [data[key] for key in _HOLDS_TEXT if isinstance(data.get(key), str)]
        if len(texts) == 1 and not texts[0].lstrip().startswith(("{", "[")):
            return read_content(texts[0], source, device)
    raise InputError(f"{source} is JSON, but neither a Cirq nor a TKET circuit, nor one for IonQ or IQM.")
