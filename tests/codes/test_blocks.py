"""Copies of a code, and entangled states of their logical qubits."""

import json
import random

import pytest
import stim

from qcompile import Code, InputError, InputWarning, VerificationError, compile_encoder, load_code, verify_circuit
from qcompile.codes.blocks import in_blocks
from qcompile.codes.fixing import fix_logicals, parse_state
from qcompile.io.results import result_from_dict
from qcompile.ir.fault_tolerance import check_order
from tests.judge import random_code, random_tableau
from tests.order_judge import assert_prepares, order_by_brute_force

STEANE = Code(
    ["IIIXXXX", "IXXIIXX", "XIXIXIX", "IIIZZZZ", "IZZIIZZ", "ZIZIZIZ"], logical_x=["X" * 7], logical_z=["Z" * 7]
)


def textbook_bell_pair():
    """A flagged |0> on each block, H on the first, and a transversal CNOT: 29 gates."""
    text = ""
    for start, flag in ((0, 14), (7, 15)):
        wire = [*range(start, start + 7), flag]
        text += f"H {wire[0]} {wire[1]} {wire[3]}\n"
        pairs = "07 74 32 34 15 57 21 72 16 46 67"
        text += "".join(f"CX {wire[int(a)]} {wire[int(b)]}\n" for a, b in pairs.split())
    text += "H 0 1 2 3 4 5 6\n" + "".join(f"CX {q} {q + 7}\n" for q in range(7))
    return text + "M 14 15\nDETECTOR rec[-1]\nDETECTOR rec[-2]\n"


def test_the_textbook_bell_pair_has_order_one_only_with_its_blocks_apart(cli, tmp_path):
    circuit, pair = textbook_bell_pair(), in_blocks(STEANE, 2)
    encoder = verify_circuit(circuit, STEANE, blocks=2, state="bell", fault_tolerant=1)
    assert (encoder.state, encoder.outputs) == (("XX", "ZZ"), tuple(range(14)))
    joined = Code(pair.stabilizers, logical_x=pair.logical_x, logical_z=pair.logical_z)
    with pytest.raises(VerificationError, match="does not have order 1"):
        verify_circuit(circuit, joined, state="bell", fault_tolerant=1)
    with pytest.raises(VerificationError, match="above 1 in a block"):
        verify_circuit(circuit.replace("DETECTOR rec[-1]\n", ""), STEANE, blocks=2, state="bell", fault_tolerant=1)
    with pytest.raises(VerificationError, match="wrong sign"):
        verify_circuit(circuit, STEANE, blocks=2, state="XX,-ZZ", fault_tolerant=1)

    (tmp_path / "pair.stim").write_text(circuit)
    (tmp_path / "steane.json").write_text(json.dumps(STEANE.to_dict()))
    options = "--code", "steane.json", "--blocks", 2, "--state", "ZZ,-YY", "--fault-tolerant", 1
    assert "order 1 in each block" in cli("verify", "pair.stim", *options).out


@pytest.mark.parametrize("seed", range(25))
def test_the_order_over_blocks_agrees_with_brute_force(seed):
    rng, blocks = random.Random(seed), 2 + seed % 2
    cat = Code(["ZZII", "IZZI", "IIZZ"], logical_x=["XXXX"], logical_z=["ZIII"])
    code, reached = in_blocks(cat, blocks), [0]
    circuit = stim.Circuit("H 0")
    for qubit in rng.sample(range(1, code.n), code.n - 1):
        circuit.append("CX", [rng.choice(reached), qubit])
        reached.append(qubit)
    for flag in range(code.n, code.n + rng.randint(2, 9)):
        first, second = rng.sample(reached, 2)
        circuit += stim.Circuit(f"CX {first} {flag} {second} {flag}\nM {flag}\nDETECTOR rec[-1]")
    state = parse_state("ghz", blocks)
    rows = [row.to_stim() for row in fix_logicals(code, state).stabilizers]
    order = order_by_brute_force(circuit, rows, 2, blocks)
    check_order(circuit, code, state, range(code.n), order)
    if order < 2:
        with pytest.raises(VerificationError, match="does not have order"):
            check_order(circuit, code, state, range(code.n), order + 1)


@pytest.mark.parametrize("seed", range(12))
def test_any_stabilizer_state_of_random_blocks_is_prepared_saved_and_read_back(seed):
    rng, block = random.Random(seed), random_code(seed, k=1 + seed % 2, max_qubits=5)
    blocks = 2 if block.k == 1 else rng.randint(1, 2)
    words = random_tableau(blocks * block.k, rng).to_stabilizers()
    encoder = compile_encoder(block, "line:10", blocks=blocks, state=list(map(str, words)), method="standard-form")
    simulator = stim.TableauSimulator()
    simulator.do(encoder.to_stim())
    for word in words:
        operator = stim.PauliString(10) * word.sign
        for index, letter in enumerate(word):
            x, z = (rows[index % block.k].to_stim() for rows in (block.logical_x, block.logical_z))
            factor = [stim.PauliString(block.n), x, 1j * x * z, z][letter]
            wires = encoder.outputs[index // block.k * block.n :]
            operator *= factor.sign * stim.PauliString({wires[q]: factor[q] for q in range(block.n)})
        assert simulator.peek_observable_expectation(operator) == 1
    assert result_from_dict(encoder.to_dict()) == encoder
    again = verify_circuit(encoder.export("qasm2"))
    assert (again.state, again.code.blocks) == (encoder.state, blocks)
    assert encoder.inverse().describe()


def test_a_bell_pair_of_steane_blocks_takes_no_more_gates_than_the_textbook():
    encoder = compile_encoder("steane", blocks=2, state="bell", fault_tolerant=1, effort="fast", jobs=1)
    assert encoder.metrics.two_qubit_gates <= 29
    assert_prepares(encoder, 1)


@pytest.mark.parametrize(
    ("code", "blocks", "state", "device", "options"),
    [
        ("-XXXX,ZZII,-IIZZ", 3, "-XXX,ZZI,-IZZ", "grid:5x5", {}),
        ("XXXX,ZZII,IIZZ", 4, "XIXX,IXXI,ZZZI,ZIIZ", "all-to-all", {}),
        ("iceberg-4", 2, "bell", "all-to-all", {}),
        ("iceberg-4", 1, "XZ,ZX", "grid:3x3", {}),
        ("five-qubit", 2, "bell", "all-to-all", {}),
        ("five-qubit", 2, "0,-i", "all-to-all", {}),
        ("bacon-shor-3", 2, "bell", "all-to-all", {"gauge_fix": "x"}),
    ],
)
def test_flagged_states_of_several_blocks_have_their_order(code, blocks, state, device, options):
    found = compile_encoder(
        code, device, blocks=blocks, state=state, fault_tolerant=1, effort="fast", jobs=1, **options
    )
    assert_prepares(found, 1)


@pytest.mark.parametrize("blocks", [8, 16])
def test_more_blocks_than_the_search_can_weigh_exactly_do_as_well_as_the_textbook(blocks):
    encoder = compile_encoder("steane", blocks=blocks, state="ghz", fault_tolerant=1, effort="fast", jobs=1)
    assert encoder.metrics.two_qubit_gates <= 11 * blocks + 7 * (blocks - 1)


def test_bell_pairs_the_qubits_of_two_blocks():
    assert parse_state("bell", 4, 2) == parse_state("XIXI,ZIZI,IXIX,IZIZ", 4)


def test_only_what_the_first_release_would_misread_has_version_two():
    def version(code, **options):
        return compile_encoder(code, method="standard-form", **options).to_dict()["version"]

    assert version("iceberg-4", state="ZI,-IX") == 1
    assert version("iceberg-4", state="bell") == version("steane", blocks=2) == 2


def test_a_code_file_states_its_blocks_and_a_false_claim_is_not_used():
    pair = in_blocks(STEANE, 2)
    assert load_code(pair.to_dict()) == pair
    with pytest.warns(InputWarning, match="does not fall into 7 blocks"):
        assert load_code(STEANE.to_dict() | {"blocks": 7}).blocks == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"state": "bell"}, "Add --blocks 2"),
        ({"state": "bell", "blocks": 3}, "Give ghz"),
        ({"state": "XX,ZZ"}, "add --blocks"),
        ({"state": "XX", "blocks": 2}, "needs 2 independent"),
        ({"state": "XX,ZI", "blocks": 2}, "anticommute"),
        ({"state": "XX,ZZ,YY", "blocks": 2}, "contradict"),
        ({"state": "XX,0", "blocks": 2}, "do not mix"),
        ({"state": "T"}, "--prepare"),
        ({"state": "belle"}, "'belle' is not a state"),
        ({"blocks": 0}, "one or more"),
        ({"blocks": 10**9}, "qubits"),
        ({"blocks": 2, "logicals": "free"}, "Leave out --logicals"),
    ],
)
def test_bad_requests_are_named(options, message):
    with pytest.raises(InputError, match=message):
        compile_encoder("steane", **options)
