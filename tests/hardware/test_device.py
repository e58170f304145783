from contextlib import nullcontext

import pytest

from qcompile import Code, Device, DoesNotFitError, InputError, load_device
from qcompile.io.devices.loading import device_from_dict
from qcompile.ir.circuit import Circuit
from qcompile.ir.metrics import summed_error
from qcompile.mapping.fit import usable_regions
from qcompile.options import Options

# A line of seven, cut by the dead coupler 1-2 and the dead qubit 5.
CUT = Device(
    num_qubits=7,
    edges=((0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6)),
    edge_errors=(0.01, 1.0, 0.03, None, 0.5, 0.5),
    qubit_errors=(0.0, None, 0.001, 0.0, 0.0, 1.0, 0.0),
)


def test_dead_couplers_and_qubits_split_a_chip():
    assert CUT.components == ((2, 3, 4), (0, 1), (6,))
    assert CUT.neighbours == {0: (1,), 1: (0,), 2: (3,), 3: (2, 4), 4: (3,), 6: ()}
    assert [q for q in range(-1, 9) if CUT.works(q)] == [0, 1, 2, 3, 4, 6]
    assert CUT.allows(3, 2) and not CUT.allows(1, 2) and not CUT.allows(4, 5) and not CUT.allows(2, 4)


def test_a_one_way_coupler_connects_both_ways_but_allows_one():
    device = Device(num_qubits=3, edges=((1, 0), (1, 2), (2, 1)), directed=True, edge_errors=(0.02, 1.0, 0.04))
    assert [(a, b) for a in range(3) for b in range(3) if device.allows(a, b)] == [(1, 0), (2, 1)]
    assert device.components == ((0, 1, 2),)
    assert (device.coupler_error(0, 1), device.coupler_error(1, 2)) == (0.02, 0.04)


def test_an_unknown_error_is_the_median_of_the_working_couplers():
    assert (CUT.coupler_error(1, 0), CUT.coupler_error(3, 4), CUT.qubit_error(1)) == (0.01, 0.03, 0.0)
    assert summed_error(Circuit.parse("SWAP 0 1; H 2; CX 2 3"), CUT) == pytest.approx(0.06)
    assert CUT.has_calibration and not load_device("line:3").has_calibration


def test_all_to_all_devices():
    ideal, trap = load_device("all-to-all"), Device(num_qubits=3, qubit_errors=(0.0, 1.0, 0.0), two_qubit_error=0.002)
    assert ideal.allows(0, 10**6) and not ideal.allows(3, 3) and not ideal.allows(-1, 0)
    assert (trap.components, trap.neighbours, trap.coupler_error(0, 2)) == (((0, 2),), {0: (2,), 2: (0,)}, 0.002)
    assert not trap.allows(0, 1) and not trap.allows(0, 3)


@pytest.mark.parametrize("device", [CUT, "all-to-all", "line:1", "ibm-sherbrooke", "rigetti-cepheus-1", "ionq-forte"])
def test_device_json_round_trips(device):
    device = load_device(device)
    assert device_from_dict(device.to_dict()) == device


def test_regions_are_large_enough_and_hold_the_pins():
    assert usable_regions(Code(["ZZ"]), CUT, Options()) == [(2, 3, 4), (0, 1)]
    assert usable_regions(Code(["ZZ"]), CUT, Options(inputs=[1])) == [(0, 1)]


@pytest.mark.parametrize(
    ("rows", "pins", "error", "message"),
    [
        (["ZZZZ"], {}, DoesNotFitError, "4 connected qubits are needed, and 3 were found"),
        (["ZZI", "IZZ"], {"inputs": [0]}, DoesNotFitError, "2 were found around the pinned"),
        (["ZZ"], {"outputs": [1, 2]}, DoesNotFitError, "connect all the pinned"),
        (["ZZ"], {"outputs": [4, 5]}, InputError, "qubit 5, which is not a working"),
        (["ZZ"], {"outputs": [2, 2]}, InputError, "twice"),
        (["ZZ"], {"inputs": [2, 3]}, InputError, "but 1 are needed"),
    ],
)
def test_what_does_not_fit_is_refused(rows, pins, error, message):
    with pytest.raises(error, match=message):
        usable_regions(Code(rows), CUT, Options(**pins))


@pytest.mark.parametrize(
    ("stated", "lacking"),
    [({}, None), ({"mid_circuit": ["measure"]}, "reset"), ({"mid_circuit": []}, "measure")],
)
def test_a_chip_says_what_it_can_do_in_mid_circuit(stated, lacking):
    chip = load_device({"edges": [[0, 1]], "durations": {"reset": 1.6e-7}} | stated)
    assert (load_device(chip.to_dict()), chip.durations.reset) == (chip, 1.6e-7)
    chip.require_mid_circuit(measure=False)
    with pytest.raises(InputError, match=f"cannot {lacking} .* such as ibm-boston") if lacking else nullcontext():
        chip.require_mid_circuit(reset=True)
