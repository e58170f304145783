import cirq
import pytest

from qcompile import InputError, load_device


def taken_out(name, parts):
    """The qubits, and the couplers between other qubits, that no longer work."""
    chip = load_device(name)
    less = chip.without(parts)
    assert load_device(less.to_dict()) == less
    lost = {(a, b) for a, others in less.neighbours.items() for b in chip.neighbours[a] if a < b and b not in others}
    return set(chip.neighbours) - set(less.neighbours) | {pair for pair in lost if less.works(pair[1])}


@pytest.mark.parametrize(
    ("chip", "parts", "expected"),
    [
        ("ibm-fez", "3, 6 - 5,$9", {3, (5, 6), 9}),
        ("ibm-fez", ["3,4", (6, 5), "0_1"], {3, 4, (5, 6), (0, 1)}),
        ("ibm-fez", 3, {3}),
        ("ibm-sherbrooke", "0-1", {(0, 1)}),
        ("iqm-garnet", "QB1-QB2,qb7,7", {(0, 1), 6, 7}),
        ("rigetti-cepheus-1", "$10,10", {9, 10}),
        ("google-willow", "0_6,0_7-0_8", {0, (1, 2)}),
        ("google-willow", [cirq.GridQubit(0, 6), ((0, 7), (0, 8))], {0, (1, 2)}),
        ("quantinuum-h2", "0,3-9", {0, (3, 9)}),
        ("all-to-all", [], set()),
    ],
)
def test_parts_by_index_or_by_the_vendors_name(chip, parts, expected):
    assert taken_out(chip, parts) == expected


@pytest.mark.parametrize(
    ("chip", "parts", "evidence"),
    [
        ("ibm-fez", "156", "from 0 to 155"),
        ("ibm-fez", [-1], "from 0 to 155"),
        ("ibm-fez", "3-7", "no coupler between"),
        ("ibm-fez", "3-3", "no such qubit or coupler"),
        ("ibm-fez", [1.5], "no such qubit or coupler"),
        ("iqm-garnet", "QB21", "from QB1 to QB20"),
        ("google-willow", [(4, 5)], "a qubit or a coupler"),
        ("all-to-all", "0", "nothing to avoid"),
    ],
)
def test_what_names_no_single_part_is_refused(chip, parts, evidence):
    with pytest.raises(InputError, match=evidence):
        load_device(chip).without(parts)
