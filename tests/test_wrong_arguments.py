"""Whatever is given to a public function, the answer is a result or one of our errors."""

import inspect
from functools import cache

import pytest

import qcompile
from qcompile import Code, Device, Experiment, QcompileError, compile_encoder

JUNK = [
    None,
    True,
    0,
    -1,
    1.5,
    float("nan"),
    "",
    "nonsense",
    b"ZZ",
    [],
    [None],
    [[0.5]],
    {"a": 1},
    {1},
    object(),
    (1, 2),
]
QUICK = {"method": "standard-form"}


@cache
def valid_calls():
    encoder = compile_encoder(["ZZ"], "iqm-garnet", **QUICK)
    experiment = Experiment(encoder, "0", "z")
    return {
        "Circuit": {},
        "Code": {"stabilizers": ["ZZ"]},
        "Device": {"num_qubits": 2, "edges": ((0, 1),)},
        "Decoder": {"encoder": encoder},
        "Experiment": {"encoder": encoder},
        "analyze": {"experiment": experiment, "counts": {"00": 5}},
        "clifford_code": {"generators": ["ZZ"], "character": {"ZZ": 1}},
        "compare": {"codes": ["repetition-2"], "devices": ["line:2"], "methods": "conjugation", "jobs": 1},
        "compile_encoder": {"code": ["ZZ"], "device": "line:3", **QUICK},
        "compile_memory": {"code": ["ZZ"], "device": "line:3", "effort": "fast", "jobs": 1},
        "draw": {"result": encoder},
        "encode_standard_form": {"code": ["XX"]},
        "load_code": {"source": ["ZZ"]},
        "load_device": {"source": "line:2"},
        "load_result": {"path": "absent.json"},
        "logical_kets": {"code": ["ZZ"]},
        "noisy_circuit": {"result": experiment},
        "optimize_circuit": {"circuit": "CX 0 1", "inputs": [0], "mapper": "swap"},
        "place_circuit": {"circuit": "M 0", "device": "line:2"},
        "simulate": {"result": experiment, "shots": 10},
        "standard_form": {"code": ["ZZ"]},
        "verify_circuit": {"circuit": "CX 0 1", "code": ["ZZ"]},
    }


def escapes(function, valid):
    """Each argument in turn is replaced by each piece of junk."""
    for name, parameter in inspect.signature(function).parameters.items():
        for value in JUNK if parameter.kind is not parameter.VAR_KEYWORD else ():
            try:
                function(**valid | {name: value})
            except QcompileError:
                pass
            except Exception as error:
                yield f"{name}={value!r}: {type(error).__name__}: {error!s:.80}"


FUNCTIONS = [name for name in qcompile.__all__ if inspect.isfunction(getattr(qcompile, name))]


@pytest.mark.filterwarnings("ignore::qcompile.InputWarning")
@pytest.mark.parametrize("name", [*FUNCTIONS, "Circuit", "Code", "Decoder", "Device", "Experiment"])
def test_functions_and_types(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = list(escapes(getattr(qcompile, name), valid_calls()[name]))
    assert not found, "\n".join(found)


def test_methods(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    encoder = valid_calls()["draw"]["result"]
    calls = {
        encoder.save: {},
        encoder.export: {"format": "stim"},
        encoder.to_object: {"format": "stim"},
        encoder.device.save: {},
        Code(["ZZ"]).with_logicals: {"logical_x": ["XX"], "logical_z": ["ZI"]},
        Code(["ZZ"]).distance: {},
        Device.from_qiskit: {},
        Device.from_cirq: {"device": None},
        Device.from_tket: {},
        Device.from_braket: {},
        qcompile.Circuit.parse: {},
    }
    found = [f"{method.__name__} {escape}" for method, valid in calls.items() for escape in escapes(method, valid)]
    assert not found, "\n".join(found)
