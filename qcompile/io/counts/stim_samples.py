"""Files in Stim's sample formats. Stim reads them; this tells which format it is, and checks what Stim lets pass."""

from __future__ import annotations

import os
import re
import tempfile
from pathlib import Path

import numpy as np
import stim
from numpy.typing import NDArray

from qcompile._support.limits import MAX_SHOT_BYTES, check_limit
from qcompile.errors import InputError

FORMATS = ("01", "b8", "r8", "ptb64", "hits", "dets")
_HITS = re.compile(r"(?:(?:0|[1-9][0-9]{0,8})(?:,[1-9][0-9]{0,8})*+)?")


def format_of_name(name: str) -> str | None:
    """The format that the end of a file's name gives. `01` is told by its content, and is anyone's list of shots."""
    suffix = Path(name.lower().removesuffix(".gz")).suffix[1:]
    return suffix if suffix in FORMATS[1:] else None


def format_of_text(start: bytes, width: int, *, from_stim: bool) -> str | None:
    """The format that the start of a file shows. `hits` looks like any list of numbers, so the user must name Stim."""
    text = start.decode("latin-1").replace("\r\n", "\n")
    if re.match(r"shot(?: [MDL][0-9]++)*+\n(?:shot\b|\Z)", text):
        return "dets"
    lines = text.split("\n")[:-1]
    if not (from_stim and lines and all(map(_HITS.fullmatch, lines))):
        return None
    if all(len(bits := line.replace(",", "")) == width and not bits.strip("01") for line in lines):
        return None
    hits = [[int(number) for number in line.split(",")] for line in lines if line]
    return "hits" if all(shot == sorted(set(shot)) and shot[-1] < width for shot in hits) else None


def read_samples(samples: Path | bytes, format: str, width: int, source: str) -> NDArray[np.uint8]:
    """A packed row for each shot of `width` measurements, from a plain file or from its content."""
    if isinstance(samples, bytes):
        with tempfile.TemporaryDirectory() as folder:  # Stim reads only from a path.
            (path := Path(folder, "samples")).write_bytes(samples)
            return read_samples(path, format, width, source)
    size = -(-width // 8)
    if format in ("hits", "dets", "r8"):  # A byte or two of these may stand for a whole row.
        check_limit(_most_shots(samples, format, width, source) * size, MAX_SHOT_BYTES, "bytes of shots", source)
    try:
        # Stim drops the spare bits at the end of a row of b8, which alone can show that the rows are longer.
        rows = stim.read_shot_data_file(
            path=os.fspath(samples),
            format=format,
            num_measurements=8 * size if format == "b8" else width,
            bit_packed=True,
        )
    except (ValueError, RuntimeError, IndexError) as error:
        reason = " ".join(str(error).split())
        raise _not_samples(source, format, width, f"Stim says: {reason:.200}") from None
    if not len(rows):
        raise InputError(f"{source} holds no shots.")
    if has_spare_bits(rows, width):
        raise _not_samples(source, format, width, "A shot has a bit set beyond them.")
    return np.asarray(rows, dtype=np.uint8)


def has_spare_bits(rows: NDArray[np.uint8], width: int) -> bool:
    return bool(width % 8 and (rows[:, -1] >> width % 8).any())


def _most_shots(path: Path, format: str, width: int, source: str) -> int:
    shots = 1.0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            if format == "r8":  # A byte counts the zeros before a one, and a further one ends each shot.
                runs = np.frombuffer(block, np.uint8)
                shots += int(runs.sum() + np.count_nonzero(runs < 255)) / (width + 1)
                continue
            shots += block.count(b"\n")
            if format == "dets" and (b"D" in block or b"L" in block):
                raise InputError(
                    f"{source} lists detectors or observables, and the analysis takes the measurements. "
                    "Sample with `stim sample` or compile_sampler(), not with `stim detect`."
                )
    return int(shots)


def _not_samples(source: str, format: str, width: int, reason: str) -> InputError:
    return InputError(
        f"{source} does not hold shots of {width} bit(s), as this experiment measures, in Stim's {format} format. "
        f"{reason.rstrip('.')}. Are these the counts of this result?"
    )
