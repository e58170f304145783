"""Our SVG as a vector PDF, painted by Matplotlib. It knows only the shapes that `svg.py` and Stim's gates use."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

_POINTS_PER_PIXEL = 0.75
_LONGEST_SIDE = 14_400
"""In points. Readers refuse a larger page."""
_CODES = {"M": Path.MOVETO, "L": Path.LINETO, "Z": Path.CLOSEPOLY}
_NUMBER = r"-?[\d.]+(?:e[-+]?\d+)?"
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
# In font sizes: how far the baseline lies below the middle of a line, and how far an index is raised.
_BASELINE, _SHIFTS = 0.35, {"sub": -0.2, "super": 0.4}

Style = Mapping[str, str]


def to_pdf(picture: str) -> bytes:
    """One page of the picture's size, whose text can be selected."""
    root = ElementTree.fromstring(picture)
    width, height = float(root.attrib["width"]), float(root.attrib["height"])
    scale = min(_POINTS_PER_PIXEL, _LONGEST_SIDE / max(width, height))
    figure, content = Figure(figsize=(width * scale / 72, height * scale / 72)), io.BytesIO()
    figure.add_artist(_Picture(root, Affine2D().scale(scale, -scale).translate(0, height * scale)))
    with rc_context({"pdf.fonttype": 42, "savefig.bbox": "standard"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format="pdf", metadata={"CreationDate": None})
    return content.getvalue()


class _Picture(Artist):
    """Paints straight onto the renderer, since an artist for each shape would take several times as long."""

    def __init__(self, root: ElementTree.Element, to_page: Affine2D) -> None:
        super().__init__()
        self._root, self._to_page = root, to_page

    def draw(self, renderer: RendererBase) -> None:
        for element, style, to_page in _walk(self._root, {}, self._to_page):
            pen, tag = renderer.new_gc(), element.tag.rpartition("}")[2]
            if tag == "text":
                _write(renderer, pen, element, style, to_page)
            elif tag in ("path", "circle", "rect"):
                _paint(renderer, pen, _outline(tag, style), style, to_page)
            pen.restore()


def _walk(
    parent: ElementTree.Element, inherited: Style, to_page: Affine2D
) -> Iterator[tuple[ElementTree.Element, Style, Affine2D]]:
    for element in parent:
        style = {**inherited, **element.attrib}
        if not element.tag.endswith("}g"):
            yield element, style, to_page
            continue
        x, y, scale = map(float, re.findall(_NUMBER, element.get("transform", "0 0 1")))
        yield from _walk(element, style, Affine2D(to_page.get_matrix() @ [[scale, 0, x], [0, scale, y], [0, 0, 1]]))


def _outline(tag: str, style: Style) -> Path:
    if tag == "circle":
        return Path.circle((float(style["cx"]), float(style["cy"])), float(style["r"]))
    if tag == "rect":
        x, y, width, height = (float(style[key]) for key in ("x", "y", "width", "height"))
        return Path.unit_rectangle().transformed(Affine2D().scale(width, height).translate(x, y))
    steps = re.findall(rf"([MLZ])(?:({_NUMBER}),({_NUMBER}))?", style["d"])
    return Path([(float(x or 0), float(y or 0)) for _, x, y in steps], [_CODES[code] for code, _, _ in steps])


def _paint(renderer: RendererBase, pen: GraphicsContextBase, outline: Path, style: Style, to_page: Affine2D) -> None:
    scale, stroke, fill = to_page.get_matrix()[0, 0], style.get("stroke", "none"), style.get("fill", "none")
    pen.set_linewidth(0 if stroke == "none" else scale * float(style.get("stroke-width", 1)))
    pen.set_foreground("black" if stroke == "none" else stroke)
    if "stroke-dasharray" in style:
        pen.set_dashes(0, [scale * float(length) for length in style["stroke-dasharray"].split()])
    renderer.draw_path(pen, outline, to_page, None if fill == "none" else to_rgba(fill))


def _write(
    renderer: RendererBase, pen: GraphicsContextBase, element: ElementTree.Element, style: Style, to_page: Affine2D
) -> None:
    scale = to_page.get_matrix()[0, 0]
    family = "DejaVu Sans Mono" if style.get("font-family") == "monospace" else "DejaVu Sans"
    size, runs = scale * float(style["font-size"]), []
    spans = [(element.text, style)]
    for index in element:
        spans += [(index.text, {**style, **index.attrib}), (index.tail, style)]
    for words, own in spans:
        if words:
            weight = "bold" if own.get("font-weight") == "bold" else "normal"
            font = FontProperties(family=[family], weight=weight, size=scale * float(own["font-size"]))
            width = renderer.get_text_width_height_descent(words, font, ismath=False)[0]
            runs.append((words, font, width, _SHIFTS.get(own.get("baseline-shift", ""), 0.0)))
    x, y = to_page.transform((float(style["x"]), float(style["y"])))
    x -= _ANCHORS[style.get("text-anchor", "start")] * sum(width for _, _, width, _ in runs)
    pen.set_foreground(style.get("fill", "black"))
    for words, font, width, shift in runs:
        renderer.draw_text(pen, x, y + size * (shift - _BASELINE), words, font, 0)
        x += width
