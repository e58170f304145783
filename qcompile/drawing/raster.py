"""Our SVG as PNG, painted by Matplotlib, which Cirq installs. Knows only the shapes that we and Stim draw."""

from __future__ import annotations

import io
import math
import re
import warnings
from functools import lru_cache
from typing import Any, cast
from xml.etree import ElementTree

from matplotlib.backends import backend_agg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.image import imsave
from matplotlib.path import Path
from matplotlib.textpath import TextToPath
from matplotlib.transforms import Affine2D

_PIXELS_PER_UNIT = 2
_MOST_PIXELS = 40_000_000
_LONGEST_SIDE = 30_000
_FONTS = {"sans-serif": "DejaVu Sans", "monospace": "DejaVu Sans Mono"}  # Matplotlib brings these.
_DEFAULT_STYLE = {"fill": "black", "stroke": "none", "stroke-width": "1", "text-anchor": "start"}
_BASELINE_SHIFT = {"sub": 0.2, "super": -0.35}
_HALF_CAPITAL = 0.36
_TYPESETTER = TextToPath()

Style = dict[str, str]


def to_png(picture: str) -> bytes:
    """Paint at twice the picture's size, or as large as memory reasonably allows."""
    root = ElementTree.fromstring(picture)
    width, height = float(root.attrib["width"]), float(root.attrib["height"])
    zoom = min(_PIXELS_PER_UNIT, math.sqrt(_MOST_PIXELS / (width * height)), _LONGEST_SIDE / max(width, height))
    canvas = cast(Any, backend_agg).RendererAgg(int(width * zoom), int(height * zoom), dpi=72)
    _paint(canvas, root, _DEFAULT_STYLE, Affine2D().scale(zoom, -zoom).translate(0, canvas.height))
    file = io.BytesIO()
    imsave(file, canvas.buffer_rgba(), format="png", origin="upper", metadata={"Software": "qcompile"})
    return file.getvalue()


def _paint(canvas: Any, element: ElementTree.Element, inherited: Style, place: Affine2D) -> None:
    tag, style = element.tag.rpartition("}")[2], inherited | element.attrib
    if tag in ("svg", "g"):
        x, y, scale = _numbers(element.get("transform", "0 0 1"))
        inner = Affine2D(place.get_matrix() @ Affine2D().scale(scale).translate(x, y).get_matrix())
        for child in element:
            _paint(canvas, child, style, inner)
    elif tag != "title":
        outline = _lettering(element, style) if tag == "text" else _outline(tag, style)
        pen, scale = canvas.new_gc(), place.get_matrix()[0, 0]
        pen.set_foreground(to_rgba(style["stroke"]), isRGBA=True)
        pen.set_linewidth(0 if style["stroke"] == "none" else scale * float(style["stroke-width"]))
        pen.set_snap(False)
        if "stroke-dasharray" in style:
            pen.set_dashes(0, [scale * length for length in _numbers(style["stroke-dasharray"])])
        canvas.draw_path(pen, outline, place, None if style["fill"] == "none" else to_rgba(style["fill"]))


def _outline(tag: str, style: Style) -> Path:
    if tag == "circle":
        return Path.circle((float(style["cx"]), float(style["cy"])), float(style["r"]))
    if tag == "rect":
        x, y, width, height = (float(style[name]) for name in ("x", "y", "width", "height"))
        return Path.unit_rectangle().transformed(Affine2D().scale(width, height).translate(x, y))
    steps = re.findall(r"([MLZ])([^MLZ]*)", style["d"])
    codes = {"M": Path.MOVETO, "L": Path.LINETO, "Z": Path.CLOSEPOLY}
    return Path([_numbers(point) or [0, 0] for _, point in steps], [codes[letter] for letter, _ in steps])


def _lettering(element: ElementTree.Element, style: Style) -> Path:
    """The outlines of a text with its subscripts and superscripts, centred on its y."""
    runs = [(element.text, style)]
    for span in element:
        runs += [(span.text, style | span.attrib), (span.tail, style)]
    size, advance, outlines = float(style["font-size"]), 0.0, []
    for words, run in runs:
        if words:
            outline, width = _typeset(words, run["font-family"], run.get("font-weight", "normal"))
            scale, drop = float(run["font-size"]), size * _BASELINE_SHIFT.get(run.get("baseline-shift", ""), 0)
            outlines.append(outline.transformed(Affine2D().scale(scale, -scale).translate(advance, drop)))
            advance += scale * width
    x = float(style["x"]) - advance * {"start": 0, "middle": 0.5, "end": 1}[style["text-anchor"]]
    y = float(style["y"]) + _HALF_CAPITAL * size
    return Path.make_compound_path(*outlines).transformed(Affine2D().translate(x, y))


@lru_cache(maxsize=4096)
def _typeset(words: str, family: str, weight: str) -> tuple[Path, float]:
    """The outline and the width of the words in a font of size 1."""
    font = FontProperties(family=_FONTS[family], weight=weight, size=_TYPESETTER.FONT_SCALE)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        points, codes = _TYPESETTER.get_text_path(font, words, ismath=False)
        width = _TYPESETTER.get_text_width_height_descent(words, font, ismath=False)[0]
    outline = Path(points, codes) if len(points) else Path([(0, 0)], [Path.MOVETO])
    return outline.transformed(Affine2D().scale(1 / _TYPESETTER.FONT_SCALE)), width / _TYPESETTER.FONT_SCALE


def _numbers(words: str) -> list[float]:
    return [float(number) for number in re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", words)]
