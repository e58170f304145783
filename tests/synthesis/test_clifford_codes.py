"""The paper's theorem on Clifford codes, with dense matrices."""

from functools import reduce
from itertools import product

import numpy as np
import pytest
import stim

from qcompile import InvalidCodeError, compile_encoder
from qcompile.codes.clifford import clifford_code
from tests.judge import random_code


def matrix(operator):
    return stim.PauliString(str(operator)).to_unitary_matrix(endian="big")


def projector_from_character(character, n):
    """The mean of character(z)^-1 z over the whole centre, phases included."""
    generators = [(matrix(operator), value) for operator, value in character.items()]
    terms = []
    for phase, chosen in product((1, 1j, -1, -1j), product((False, True), repeat=len(generators))):
        factors = [generator for generator, used in zip(generators, chosen, strict=True) if used]
        element = reduce(np.matmul, (operator for operator, _ in factors), phase * np.eye(2**n))
        terms.append(element / (phase * np.prod([value for _, value in factors])))
    return np.mean(terms, axis=0)


def projector_from_stabilizer(code):
    identity = np.eye(2**code.n)
    return reduce(np.matmul, ((identity + matrix(row)) / 2 for row in code.stabilizers), identity)


def projector_onto_image(encoder):
    n = encoder.code.n
    position = {qubit: index for index, qubit in enumerate(encoder.outputs)}
    tableau = stim.Tableau.from_circuit(stim.Circuit(f"I {n - 1}\n{encoder.circuit.relabelled(position)}"))
    zeros = sum(1 << n - 1 - position[qubit] for qubit in encoder.zero_wires)
    isometry = tableau.to_unitary_matrix(endian="big")[:, [index for index in range(2**n) if not index & zeros]]
    return isometry @ isometry.conj().T


def random_case(seed):
    code = random_code(seed, max_qubits=5)
    values = np.random.default_rng(seed).choice([1, -1], len(code.stabilizers))
    generators = [*code.gauge, *(row * (code.gauge or [type(row)(code.n)])[0] for row in code.stabilizers)]
    return generators, dict(zip(code.stabilizers, values, strict=True)), code.parameters


@pytest.mark.parametrize("method", ["standard-form", "conjugation"])
@pytest.mark.parametrize(
    ("generators", "character", "parameters"),
    [
        (["XXII", "IIXX", "ZIZI", "IZIZ"], {"XXXX": 1, "ZZZZ": 1}, "[[4,1,1]]"),
        (["XXII", "IIXX", "ZIZI", "IZIZ"], {"-XXXX": 1, "YYYY": 1, "ZZZZ": -1}, "[[4,1,1]]"),
        (["-iYII", "IZZ"], {"-iYII": 1j, "IZZ": 1, "-III": -1}, "[[3,1,0]]"),
        (["XX", "ZZ"], {"XX": 1, "YY": 1}, "[[2,0,0]]"),
        (["XI", "ZI"], {}, "[[2,1,1]]"),
        *map(random_case, range(10)),
    ],
)
def test_character_stabilizer_and_encoder_give_one_projector(generators, character, parameters, method):
    code = clifford_code(generators, character)
    assert code.parameters == parameters
    expected = projector_from_character(character, code.n)
    assert np.isclose(np.trace(expected), 2 ** (code.k + code.r))
    assert np.allclose(projector_from_stabilizer(code), expected, atol=1e-5)
    assert np.allclose(projector_onto_image(compile_encoder(code, method=method, gauge="any")), expected, atol=1e-5)


@pytest.mark.parametrize(
    ("character", "message"),
    [
        ({"XXXX": 1}, "Give it a value, 1 or -1, on ZZZZ"),
        ({"XXII": 1}, "not in the centre: it anticommutes with generator 2"),
        ({"XIXI": 1}, "no product of the generators"),
        ({"XXXX": 1j}, "1 or -1"),
        ({"iXXXX": 1}, "1j or -1j"),
        ({"XXXX": "1"}, "eigenvalue"),
        ({"XXXX": 1, "ZZZZ": 1, "YYYY": -1}, "not those of a character"),
        ({"-IIII": 1}, "not those of a character"),
        ({"XXX": 1}, "3 qubits"),
        ({"XQ": 1}, "not a Pauli string"),
        ([1, 1], "must be a mapping"),
    ],
)
def test_what_is_no_character_of_the_centre_is_refused(character, message):
    with pytest.raises(InvalidCodeError, match=message):
        clifford_code(["XXII", "IIXX", "ZIZI", "IZIZ"], character)
