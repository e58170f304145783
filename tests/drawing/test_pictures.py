import re
from collections import Counter
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from qcompile import Code, Device, Encoder, InputError, VerificationError, compile_encoder
from qcompile.drawing import draw, repr_svg, svg
from qcompile.experiments import Experiment
from qcompile.ir.circuit import Circuit
from qcompile.ir.fault_tolerance import FaultTolerance
from tests.judge import random_code

CHIP = Device(
    name="toy",
    num_qubits=6,
    edges=((0, 1), (1, 2), (2, 3), (3, 4), (4, 5)),
    labels=tuple("ABCDEF"),
    coordinates=tuple((x, 0) for x in range(6)),
    edge_errors=(0.01, 0.01, 1, 0.01, 0.01),
    qubit_errors=(0, 0, 0, 0, 0, 1),
)
# The input on A is copied to C through B, which is borrowed.
BRIDGED = Encoder(
    Code(["ZZ"], logical_x=["XX"], logical_z=["ZI"], name="pair"),
    Circuit.parse("CX 0 1 1 2 0 1"),
    inputs=(0,),
    outputs=(2, 0),
    device=CHIP,
)


def shapes(picture, tag, **attributes):
    found = ElementTree.fromstring(picture).iterfind(f".//{{*}}{tag}")
    return [e for e in found if all(e.get(name.replace("_", "-")) == value for name, value in attributes.items())]


def words(picture, **attributes):
    return ["".join(element.itertext()) for element in shapes(picture, "text", **attributes)]


def quick(code, device, **options):
    return compile_encoder(code, device, method="standard-form", effort="fast", jobs=1, **options)


def test_the_chip_shows_each_role_at_its_qubit():
    picture = draw(BRIDGED, part="chip")
    first = float(shapes(picture, "circle", stroke=svg.INPUT)[0].get("cx"))

    def places(tag, **attributes):
        """Where the shapes lie along the line, in qubits; the last one is the key's."""
        found = shapes(picture, tag, **attributes)[:-1]
        return {(float(e.get("cx") or e.get("x")) - first) / 64: e.text for e in found}

    assert places("text", fill="white") == {0: "1", 2: "0"}
    assert list(places("circle", stroke=svg.BORROWED)) == [1]
    assert {x: n for x, n in places("text", font_size="10").items() if n.isdigit()} == {0.5: "2", 1.5: "1"}
    dead = [e.get("d") for e in shapes(picture, "path", stroke=svg.DEAD) if e.get("stroke-dasharray")][:-1]
    assert [(float(re.match(r"M([\d.]+)", path)[1]) - first) / 64 for path in dead] == [2, 4]
    assert {*"ABCDEF", "in 0", "dead coupler", "dead qubit"} <= set(words(picture))


def test_flags_are_marked_on_the_chip_and_in_the_circuit():
    code = Code(["XXXX", "ZZZZ"], logical_x=["XXII", "XIXI"], logical_z=["ZIZI", "ZZII"])
    circuit, order = Circuit.parse("H 0; CX 0 1 0 2 0 3 0 4 1 4"), FaultTolerance(1, ((4,),))
    flagged = Encoder(code, circuit, inputs=(), outputs=(0, 1, 2, 3), state=("0", "0"), fault_tolerance=order)
    picture = draw(flagged)
    assert {"f0", "flag i, measured", "M"} <= set(words(picture))
    assert words(picture, fill=svg.FLAG) == ["flag 0"]
    assert "1 flag, fault tolerant to order 1" in words(picture)[1]
    assert not shapes(picture, "circle", stroke=svg.BORROWED)
    assert words(draw(Experiment(flagged, measure="z")), fill=svg.FLAG) == ["bit 4, flag 0"]


def test_bad_qubits_and_couplers_are_marked():
    chip = replace(CHIP, readout_errors=(0.01, 0.01, 0.2, 0.06, 0.01, 0.9), edge_errors=(0.1, 0.01, 1, 0.01, 0.01))
    picture = draw(replace(BRIDGED, device=chip), part="chip")
    first = float(shapes(picture, "circle", stroke=svg.INPUT)[0].get("cx"))
    assert [(float(e.get("cx")) - first) / 64 for e in shapes(picture, "circle", fill=svg.BAD)[:-1]] == [2, 3]
    assert len(shapes(picture, "path", stroke=svg.BAD)) == 2
    assert [entry for entry in words(picture) if "in use" in entry] == ["in use: C, readout 20%"]
    assert svg.BAD not in draw(BRIDGED)


def test_the_key_lists_only_what_is_there():
    plain = words(draw(quick("four-qubit-subsystem", "all-to-all"), part="chip"))
    assert not [entry for entry in plain if entry.startswith(("dead", "borrowed", "gauge"))]
    with_gauge = draw(quick("four-qubit-subsystem", "all-to-all", gauge="any"), part="chip")
    assert len(shapes(with_gauge, "circle", stroke=svg.GAUGE)) == 2


def test_stims_gates_land_on_our_wires():
    picture = draw(BRIDGED, part="circuit")
    [gates] = shapes(picture, "g", stroke_width="2")
    shift = float(re.search(r" (\S+)\)", gates[0].get("transform"))[1])
    heights = {element.text: float(element.get("y")) for element in shapes(picture, "text", text_anchor="end")}
    controls = [float(dot.get("cy")) + shift for dot in shapes(picture, "circle", fill="black")]
    assert controls == [heights["A"], heights["B"], heights["A"]]


def test_a_long_circuit_is_folded_without_losing_a_gate():
    encoder = BRIDGED.with_gates([*BRIDGED.circuit, *Circuit.parse("CX 0 1; H 2;" * 50)])
    picture = draw(encoder, part="circuit")
    assert Counter(words(picture, text_anchor="end"))["A"] == 2
    assert len(shapes(picture, "rect", height="32")) == encoder.metrics.one_qubit_gates
    links = [e for e in shapes(picture, "path") if re.fullmatch(r"M(\d+),\d+ L\1,\d+ ", e.get("d"))]
    assert len(links) == sum(len(gate.qubits) == 2 for gate in encoder.circuit)


def test_a_decoder_takes_the_code_and_gives_the_data():
    assert {"in 0", "|0⟩"} <= set(words(draw(BRIDGED, part="circuit"), text_anchor="end"))
    picture = draw(BRIDGED.inverse(), part="circuit")
    assert {"code 0", "code 1"} <= set(words(picture, text_anchor="end"))
    assert "out 0" in words(picture, text_anchor="start")


def test_an_experiment_shows_its_measured_bits():
    found = words(repr_svg(Experiment(BRIDGED, prepare="+", measure="x")))
    assert found.count("M") == 2
    assert {"bit 0", "bit 1", "code qubit j"} <= set(found)


def test_a_huge_circuit_is_left_out_unless_asked_for():
    encoder = quick("surface-7", "all-to-all")
    assert "code 48" not in words(draw(encoder))
    assert "code 48" in words(draw(encoder, part="circuit"))


@pytest.mark.parametrize("device", ["all-to-all", "ionq-forte", "iqm-garnet", "ibm-sherbrooke"])
def test_png_has_the_colours_of_the_roles(device, tmp_path):
    picture = draw(quick(random_code(1, n=5, k=1, r=1), device, gauge="any"), tmp_path / "picture.PNG")
    pixels = imread(tmp_path / "picture.PNG")[..., :3]
    assert pixels.shape[1] == 2 * int(ElementTree.fromstring(picture).get("width"))
    for colour in (svg.CODE, svg.INPUT, svg.GAUGE):
        assert (np.abs(pixels - to_rgb(colour)).max(axis=2) < 0.01).sum() > 1000


@pytest.mark.parametrize("rows", [["Z"], ["ZI", "IX"], ["I"]])
def test_codes_with_hardly_a_circuit_are_drawn(rows):
    assert "code 0" in words(draw(quick(Code(rows), "all-to-all")))


def test_names_stay_text(tmp_path):
    name = "</text><b>&$\\x$ 符\x00\ud800"
    code = Code(["ZZ"], logical_x=["XX"], logical_z=["ZI"], name=name)
    encoder = replace(BRIDGED, code=code, device=replace(CHIP, labels=("<i>&",) * 6))
    draw(encoder, tmp_path / "a.png")
    draw(encoder, tmp_path / "a.pdf")
    draw(encoder, tmp_path / "a.svg")
    found = words((tmp_path / "a.svg").read_bytes())
    assert found[0].startswith(name[:-2])
    assert "<i>&" in found


def test_a_wrong_circuit_is_not_drawn():
    with pytest.raises(VerificationError):
        draw(replace(BRIDGED, circuit=Circuit()))


def test_bad_requests_are_refused(tmp_path):
    with pytest.raises(InputError, match="SVG, PNG or PDF"):
        draw(BRIDGED, tmp_path / "picture.jpg")
    with pytest.raises(InputError, match="both, chip, circuit"):
        draw(BRIDGED, part="all")
    with pytest.raises(InputError, match="cannot draw"):
        draw("result.json")
    assert not list(tmp_path.iterdir())


def test_the_command_draws_a_result_file(cli, tmp_path):
    BRIDGED.save(tmp_path / "result.json")
    cli("draw", "result.json", "-o", "picture.png")
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
    assert cli("draw", "result.json", "--part", "chip").out == draw(BRIDGED, part="chip")
    assert "missing.json" in cli("draw", "missing.json", "-o", "picture.svg", status=2).err
