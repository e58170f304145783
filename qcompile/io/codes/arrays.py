"""NumPy arrays and SciPy sparse matrices, in memory and in npy and npz files. Nothing is unpickled."""

from __future__ import annotations

import io
import math
import warnings
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcompile._support.limits import MAX_BYTES, MAX_SHOT_BYTES, check_limit
from qcompile.algebra.gf2 import from_matrix
from qcompile.errors import InputError, quoted
from qcompile.io.codes.reading import Bits, Place, Row, check_shape

NPY_MAGIC = b"\x93NUMPY"
ZIP_MAGIC = b"PK\x03\x04"

ONLY_BITS = (
    "Every entry must be 0 or 1: reduce a matrix over the integers mod 2, and write numbered Paulis as Pauli strings. "
    "For GF(4), with 2 for w and 3 for w^2, say --from gf4. Label lists of qubits as X checks or Z checks."
)


def dense_rows(array: NDArray[Any], place: Place) -> list[Row]:
    """Read a matrix of zeros and ones, or a single row."""
    if (order := getattr(type(array), "order", 2)) != 2:
        raise place.error(f"the matrix is over GF({order}). Only codes on qubits, over GF(2), can be compiled.")
    if array.ndim not in (1, 2) or array.dtype.kind not in "biuf":
        raise place.error(f"expected a matrix of zeros and ones, not a {array.dtype} array of shape {array.shape}.")
    if not array.size:
        return []
    matrix = np.atleast_2d(np.asarray(array))
    check_shape(matrix.shape[0], matrix.shape[1], place)
    ones = matrix == 1
    if np.count_nonzero(matrix) != np.count_nonzero(ones):
        row, column = np.unravel_index(np.argmax((matrix != 0) & ~ones), matrix.shape)
        raise place.error(f"row {row}, column {column} holds {matrix[row, column]}. {ONLY_BITS}")
    return [Row(Bits(value, matrix.shape[1]), place) for value in from_matrix(ones)]


def scipy_rows(matrix: Any, place: Place) -> list[Row]:
    shape = (1, *matrix.shape)[-2:]
    check_shape(shape[0], shape[1], place)
    entries = matrix.reshape(shape).tocoo()
    return compressed_rows({"shape": shape, "row": entries.row, "col": entries.col, "data": entries.data}, place)


def is_compressed(parts: Mapping[Any, Any]) -> bool:
    return "shape" in parts and any(key in parts for key in ("indptr", "row", "coords", "offsets"))


def compressed_rows(parts: Mapping[Any, Any], place: Place) -> list[Row]:
    """Read a sparse matrix from the arrays that SciPy keeps for it. Without `data`, every listed entry is 1."""
    try:
        height, width = map(int, parts["shape"])
        check_shape(height, width, place)
        rows, columns = _coordinates(parts, height, width)
        values = np.asarray(parts.get("data", np.ones(len(rows))), dtype=float)
        rows, columns, values = rows[values != 0], columns[values != 0], values[values != 0]
        packed = np.zeros((height, (width + 7) // 8), dtype=np.uint8)
        np.ravel_multi_index((rows, columns), (height, width))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
        raise place.error(
            f"the sparse matrix is damaged or of an unusual kind ({error!s:.100}). Save it again in CSR form."
        ) from None
    if (values != 1).any():
        at = np.argmax(values != 1)
        raise place.error(f"row {rows[at]}, column {columns[at]} holds {values[at]:g}. {ONLY_BITS}")
    np.bitwise_or.at(packed, (rows, columns // 8), (1 << columns % 8).astype(np.uint8))
    vectors = [int.from_bytes(row.tobytes(), "little") for row in packed]
    if sum(vector.bit_count() for vector in vectors) != len(rows):
        raise place.error(f"the sparse matrix lists an entry twice, which adds up to 2. {ONLY_BITS}")
    return [Row(Bits(vector, width), place) for vector in vectors]


def _coordinates(parts: Mapping[Any, Any], height: int, width: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    def indices(values: object) -> NDArray[np.int64]:
        return np.asarray(values, dtype=np.int64).ravel()

    if "indptr" not in parts:
        rows, columns = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
        return indices(rows), indices(columns)
    kind = np.asarray(parts.get("format", "csr")).astype(str).item()
    starts, minor = indices(parts["indptr"]), indices(parts["indices"])
    count = {"csr": height, "csc": width}[kind]
    if (
        len(starts) != count + 1
        or starts[0]
        or starts[-1] != len(minor)
        or (starts > len(minor)).any()
        or (starts < 0).any()
    ):
        raise ValueError("indptr does not match the shape and the indices")
    major = np.repeat(np.arange(count), np.diff(starts))
    return (major, minor) if kind == "csr" else (minor, major)


def load_npy(content: bytes, place: Place, *, of_shots: bool = False) -> NDArray[Any]:
    """Read an npy file, having checked that it holds as much as its header claims. Shots may be more than a matrix."""
    file = io.BytesIO(content)
    try:
        with warnings.catch_warnings(action="ignore"):
            old = np.lib.format.read_magic(file) == (1, 0)
            shape, by_column, dtype = (
                np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
            )(file)
    except Exception as error:  # NumPy lets the errors of several parsers through.
        raise place.error(f"this is not a valid npy file ({error!s:.100}). Save it again with numpy.save.") from None
    if dtype.hasobject:
        raise place.error("the array holds pickled objects, which are never loaded. Save it with an integer dtype.")
    size = math.prod(shape) * dtype.itemsize
    check_limit(max(size, *shape, 0), MAX_SHOT_BYTES if of_shots else MAX_BYTES, "bytes", str(place))
    if min(shape, default=0) < 0 or dtype.kind not in "biufSU" or not dtype.itemsize or len(shape) > 2 + 4 * of_shots:
        raise place.error(f"expected a matrix of zeros and ones, not a {dtype} array of shape {quoted(shape)}.")
    if size > len(content) - file.tell():
        raise place.error(f"the file is cut off: it is too short for its array of shape {shape}. Copy it again.")
    array = np.frombuffer(content, dtype, math.prod(shape), file.tell())
    if dtype.kind == "U" and (array.view(dtype.byteorder + "u4") > 0x10FFFF).any():
        raise place.error("the array's text is damaged. Save it again with numpy.save.")
    return array.reshape(shape, order="F" if by_column else "C")


def load_npz(content: bytes, place: Place, *, of_shots: bool = False) -> dict[str, NDArray[Any]]:
    """Read the arrays of an npz file by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            most = MAX_SHOT_BYTES if of_shots else MAX_BYTES
            check_limit(sum(member.file_size for member in members), most, "bytes after unpacking", str(place))
            if not all(member.filename.endswith(".npy") for member in members):
                raise place.error("this archive is not an npz file. Unpack it, or save a spreadsheet as CSV.")
            # Other methods unpack without a bound, whatever size the archive states.
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise place.error("this archive is compressed in a way that NumPy does not use. Save it with savez.")
            files = {member.filename[:-4]: archive.open(member).read(member.file_size) for member in members}
    except InputError:
        raise
    except Exception as error:  # A damaged archive raises many kinds of error, from zipfile, zlib and struct.
        raise place.error(f"the archive is damaged ({error!s:.100}). Copy or save it again.") from None
    return {
        name: load_npy(file, Place(f"{place}, array {quoted(name)}"), of_shots=of_shots) for name, file in files.items()
    }
