"""One record for each provider or toolkit: how its devices and results are read, its bit order and its payload."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from qcompile.hardware.device import Device
from qcompile.native.gate_sets import gate_set, is_bare
from qcompile.plugins import resolve

if TYPE_CHECKING:
    from qcompile.io.counts.tally import Found

_DEVICE_READERS, _RESULT_READERS = "qcompile.io.devices.vendors", "qcompile.io.counts"


class BitOrder(StrEnum):
    """How an outcome is written as text or as an integer."""

    LEFT = "bit 0 leftmost"
    RIGHT = "bit 0 rightmost"
    ALL_QUBITS = "little-endian integers over all qubits"


class Reader(NamedTuple):
    """Names the functions that read one kind of thing, as `module:function`. They are imported when needed.

    Attributes:
        libraries: The packages whose objects `of_object` takes.
        of_document: Takes any parsed JSON object, and returns None unless it has the shape of this provider's.
    """

    libraries: tuple[str, ...] = ()
    of_object: str = ""
    of_document: str = ""


class Provider(NamedTuple):
    """Whoever runs a circuit.

    Attributes:
        name: What `--from` takes.
        payload: The export format that it runs.
        pulse: The key in `ONE_QUBIT_GATES` by which its chips are known; None for a toolkit without chips.
        devices, results: Its readers, in `io.devices.vendors` and in `io.counts`.
    """

    name: str
    bit_order: BitOrder
    payload: str
    pulse: str | None = None
    devices: Reader = Reader()
    results: Reader = Reader()


# The first reader that knows a thing reads it. Toolkits come first, since the vendors derive their classes from them.
PROVIDERS = {
    provider.name: provider
    for provider in (
        Provider(
            name="qiskit",
            bit_order=BitOrder.RIGHT,
            payload="qiskit",
            devices=Reader(("qiskit",), "qiskit:from_qiskit"),
            results=Reader(("qiskit",), "qiskit_results:of_qiskit"),
        ),
        Provider(
            name="cirq",
            bit_order=BitOrder.LEFT,
            payload="cirq",
            devices=Reader(("cirq",), "cirq:from_cirq"),
            results=Reader(("cirq",), "other_results:of_cirq", "other_results:of_cirq_document"),
        ),
        Provider(
            name="tket",
            bit_order=BitOrder.LEFT,
            payload="tket",
            devices=Reader(("pytket",), "tket:from_tket", "tket:from_tket_document"),
            results=Reader(("pytket",), "other_results:of_tket", "other_results:of_tket_document"),
        ),
        Provider(name="stim", bit_order=BitOrder.LEFT, payload="stim"),
        Provider(
            name="ibm",
            bit_order=BitOrder.RIGHT,
            payload="ibm",
            pulse="sx",
            devices=Reader(("qiskit_ibm_runtime",), "ibm:from_ibm", "ibm:from_ibm_document"),
            results=Reader(
                ("qiskit_ibm_runtime", "samplomatic"), "qiskit_results:of_executor", "qiskit_results:of_ibm_document"
            ),
        ),
        Provider(
            name="google",
            bit_order=BitOrder.LEFT,
            payload="google",
            pulse="phased_xz",
            devices=Reader(("cirq_google",), "cirq:from_cirq"),
        ),
        Provider(
            name="braket",
            bit_order=BitOrder.LEFT,
            payload="braket",
            pulse="rx",
            devices=Reader(("braket",), "braket:from_braket", "braket:from_braket_document"),
            results=Reader(("braket",), "other_results:of_braket", "other_results:of_braket_document"),
        ),
        Provider(
            name="ionq",
            bit_order=BitOrder.ALL_QUBITS,
            payload="ionq",
            pulse="gpi",
            devices=Reader(("ionq_core", "cirq_ionq"), "ionq:from_ionq", "ionq:from_ionq_document"),
            results=Reader(("ionq_core", "cirq_ionq"), "ionq_results:of_ionq", "ionq_results:of_ionq_document"),
        ),
        Provider(
            name="quantinuum",
            bit_order=BitOrder.RIGHT,
            payload="quantinuum",
            pulse="u1q",
            results=Reader(of_document="other_results:of_quantinuum_document"),
        ),
        Provider(
            name="iqm",
            bit_order=BitOrder.LEFT,
            payload="iqm",
            pulse="prx",
            devices=Reader(("iqm",), "iqm:from_iqm", "iqm:from_iqm_document"),
            results=Reader(("iqm",), "other_results:of_iqm", "other_results:of_iqm_document"),
        ),
    )
}


def provider_of(device: Device) -> Provider | None:
    """The provider whose native gates the device has."""
    gates = None if is_bare(device) else gate_set(device)
    return next((provider for provider in PROVIDERS.values() if gates and provider.pulse == gates.pulse), None)


def vendors_device(source: object) -> Device | None:
    """The device that a provider's object or document describes; None for anything else."""
    return cast("Device | None", _read(source, _DEVICE_READERS, [provider.devices for provider in PROVIDERS.values()]))


def providers_tally(result: object) -> Found | None:
    """The outcomes in a provider's result object or document; None for anything else."""
    return cast("Found | None", _read(result, _RESULT_READERS, [provider.results for provider in PROVIDERS.values()]))


def _read(source: object, package: str, readers: Sequence[Reader]) -> Any:
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    for reader in readers:
        if libraries.intersection(reader.libraries):
            return resolve(f"{package}.{reader.of_object}")(source)
    if isinstance(source, Mapping):
        for reader in readers:
            if reader.of_document and (found := resolve(f"{package}.{reader.of_document}")(source)) is not None:
                return found
    return None
