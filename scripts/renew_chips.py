"""Renew the bundled chips from the calibrations that the vendors' packages ship. Nothing is downloaded.

    python scripts/renew_chips.py [--check] [NAME ...]

Needs qiskit-ibm-runtime, cirq-google and pytket-quantinuum. No package ships the data of the chips on Braket.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from qcompile import Device, load_device

FOLDER = Path(__file__).resolve().parents[1] / "devices"

_DIGITS = {"edge_errors": 4, "qubit_errors": 4, "readout_errors": 4, "t1": 3, "t2": 3, "durations": 3}


def ibm(name: str) -> Device:
    from qiskit_ibm_runtime import fake_provider

    backend = getattr(fake_provider, f"Fake{name}")()
    processor = backend.configuration().processor_type
    source = (
        f"qiskit-ibm-runtime {version('qiskit-ibm-runtime')}, fake_provider.Fake{name} "
        f"({processor['family']} r{processor['revision']}); Apache-2.0. Real calibration snapshot as reported by IBM, "
        "rounded to 4 digits; qubit_errors is the sx error; an error of 1 marks a dead element; "
        "t2 is IBM's Hahn echo time."
    )
    return replace(Device.from_qiskit(backend), source=source)


def google(processor: str, gate: str, remark: str = "") -> Device:
    from cirq_google import engine

    grid = engine.create_device_from_processor_id(processor)
    device = Device.from_cirq(grid, engine.load_median_device_calibration(processor))
    source = (
        f"cirq-google {version('cirq-google')}, engine.create_device_from_processor_id('{processor}') and "
        "load_median_device_calibration; Apache-2.0. Google's representative calibration, rounded to 4 digits. "
        f"edge_errors: parallel {gate} XEB Pauli error per cycle (includes one-qubit gates); qubit_errors: RB Pauli "
        "error; readout_errors: mean of the 0 and 1 errors. t2: Google publishes none, so it is neither an echo "
        "time nor a free decay; it is derived, as in Google's simulator, from t1 and the RB incoherent error of a "
        "pulse. Labels are row_col, coordinates are [col,row]."
    )
    return replace(device, source=source + remark)


def quantinuum(machine: str) -> Device:
    from pytket.extensions.quantinuum import QuantinuumAPIOffline, QuantinuumBackend

    source = (
        f"pytket-quantinuum {version('pytket-quantinuum')}, backends.api_wrappers.OFFLINE_MACHINE_LIST, entry "
        f"{machine}; Apache-2.0. Errors are the device-wide noise specification repeated for every qubit, not "
        "per-qubit calibration; two_qubit_error holds for every pair; readout_errors is the mean of the 0 and 1 SPAM "
        "errors. zz is pytket's ZZMax, u1q its PhasedX."
    )
    return replace(Device.from_tket(QuantinuumBackend(machine, api_handler=QuantinuumAPIOffline())), source=source)


_IBM = ("Aachen", "Berlin", "Boston", "Fez", "Kingston", "Marrakesh", "Miami", "Pittsburgh", "Sherbrooke", "Torino")
_SYCAMORES_GATES = (
    " The chip's calibrated two-qubit gates are sqrt_iswap and syc; the shipped specification also accepts cz but "
    "has no calibration for it."
)
CHIPS: dict[str, Callable[[], Device]] = {
    "google-sycamore": partial(google, "weber", "sqrt_iswap", _SYCAMORES_GATES),
    "google-willow": partial(google, "willow_pink", "cz"),
    **{f"ibm-{name.lower()}": partial(ibm, name) for name in _IBM},
    "quantinuum-h2": partial(quantinuum, "H2-1"),
    "quantinuum-h2-2": partial(quantinuum, "H2-2"),
}


def rounded(value: Any, digits: int) -> Any:
    if isinstance(value, dict):
        return {key: rounded(item, digits) for key, item in value.items()}
    if isinstance(value, list):
        return [rounded(item, digits) for item in value]
    return None if value is None else float(f"{value:.{digits}g}")


def renewed(name: str, withdrawn: bool) -> Device:
    record = replace(CHIPS[name](), name=name, withdrawn=withdrawn).to_dict()
    return load_device(record | {key: rounded(record[key], n) for key, n in _DIGITS.items() if key in record})


def main(arguments: Sequence[str] | None = None, folder: Path = FOLDER) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"By default all of {', '.join(CHIPS)}.")
    parser.add_argument("--check", action="store_true", help="Write nothing, and fail if a chip would change.")
    options = parser.parse_args(arguments)
    if unknown := set(options.names) - set(CHIPS):
        parser.error(f"no package ships {', '.join(sorted(unknown))}")
    outdated = False
    for name in options.names or CHIPS:
        path = folder / f"{name}.json"
        old = load_device(path) if path.exists() else None
        # No package says that a chip is withdrawn, so the mark is set in the file and kept.
        new = renewed(name, withdrawn=bool(old and old.withdrawn))
        outdated |= new != old
        if new != old and not options.check:
            new.save(path)
        print(f"{name}: {'unchanged' if new == old else 'differs' if options.check else 'written'}")
    return int(outdated and options.check)


if __name__ == "__main__":
    sys.exit(main())
