import re
import zlib

import stim

from qcompile import Code, draw, place_circuit
from qcompile.drawing import svg
from tests.cycles import memory_of, surface_cycle
from tests.drawing.test_pictures import shapes, words


def placed():
    return place_circuit(stim.Circuit.generated("repetition_code:memory", distance=3, rounds=7), "line:6", name="<a>")


def test_a_placed_circuit_shows_its_own_numbers_and_its_ancillas():
    chip = draw(placed(), part="chip")
    assert words(chip)[0] == "<a> on line:6"
    assert words(chip, fill="white") == [*"01234", "j", "j"]
    assert len(shapes(chip, "rect", fill=svg.FLAG)) == 2 + 1
    assert words(chip).count("7") == 4
    assert {"your 4", "repeat 6"} <= set(words(draw(placed(), part="circuit")))


def test_a_pdf_is_a_page_of_vectors_with_every_shape(tmp_path):
    picture = draw(placed(), tmp_path / "picture.pdf")
    content = (tmp_path / "picture.pdf").read_bytes()
    width = float(re.search(r'width="(\d+)"', picture)[1])
    assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", content)[1]) == 0.75 * width
    page = zlib.decompress(re.search(rb"stream\n(.*?)\nendstream", content, re.DOTALL)[1])
    assert b"/Subtype /Image" not in content
    assert page.count(b" c\n") == 8 * len(shapes(picture, "circle"))
    assert len(re.findall(rb"\bBT\b", page)) >= len(words(picture))


def test_a_memory_shows_its_roles_and_one_cycle():
    checks, outputs, cycle = surface_cycle(3)
    memory = memory_of(Code(checks), cycle, outputs).with_experiment(rounds=50)
    chip, circuit = (draw(memory, part=part) for part in ("chip", "circuit"))
    assert "Memory of distance 3. One cycle: 2 round(s), 48 two-qubit gates, 17 qubits" in words(chip)
    assert [word for word in words(chip, fill="white") if word] == [*"012345678", "j"]
    assert len(shapes(chip, "rect", fill=svg.FLAG)) == 8 + 1
    assert [words(circuit).count(word) for word in ("M", "code 8", "spare")] == [16, 2, 16]
