"""Named codes and families, each built from its construction."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from qcompile._support.limits import MAX_QUBITS, check_limit, parse_count
from qcompile.codes.catalog import blocks, color, lattices, products
from qcompile.codes.code import Code
from qcompile.errors import InvalidCodeError, did_you_mean, quoted

_LONGEST_NAME = 300


@dataclass(frozen=True)
class _Sizes:
    """The numbers that a family's name may hold, and the number of qubits that they give."""

    rule: str
    allows: Callable[..., bool]
    qubits: Callable[..., int]


@dataclass(frozen=True)
class CatalogEntry:
    """A code, or a family whose name has a capital letter for each number (P and Q are polynomials).

    `parameters` is [[n,k,d]], or [[n,k,r,d]] for a subsystem code. `example` is a name that `load_code` takes.
    """

    name: str
    parameters: str
    description: str
    _build: Callable[..., Code] = field(repr=False)
    _sizes: _Sizes | None = field(default=None, repr=False)
    _member: str = field(default="", repr=False)

    @property
    def example(self) -> str:
        return self._member or self.name

    def build(self, name: str) -> Code | None:
        """The code of this name, or None if the name belongs to another entry."""
        pattern = re.sub("[A-Z]", lambda letter: "([^:]+)" if letter[0] in "PQ" else "([0-9]+)", self.name)
        if not (match := re.fullmatch(pattern, name)):
            return None
        count = len(re.findall("[A-OR-Z]", self.name))
        numbers = [parse_count(digits) for digits in match.groups()[:count]]
        if self._sizes:
            check_limit(self._sizes.qubits(*numbers), MAX_QUBITS, "qubits", quoted(name))
            if not self._sizes.allows(*numbers):
                raise InvalidCodeError(f"there is no {name}: {self.name} needs {self._sizes.rule}. Try {self.example}.")
        code = self._build(*numbers, *match.groups()[count:])
        vars(code)["name"] = name  # Nobody else holds the code yet, and building it again would double the time.
        return code


def _from_two(qubits: Callable[..., int]) -> _Sizes:
    return _Sizes("a size of 2 or more", lambda *sizes: min(sizes) >= 2, qubits)


def _odd(qubits: Callable[[int], int]) -> _Sizes:
    return _Sizes("an odd distance of 3 or more", lambda d: d >= 3 and d % 2 == 1, qubits)


_SQUARE = _from_two(lambda d: d * d)
_HEXAGONAL = _odd(lambda d: (3 * d * d + 1) // 4)
_BICYCLES = products.PUBLISHED_BICYCLES

# Single codes come first: color-17 counts qubits, where the family color-D counts distance.
_ENTRIES = (
    CatalogEntry("five-qubit", "[[5,1,3]]", "The perfect code: shifts of XZZXI", lambda: blocks.cyclic("XZZX", 5)),
    CatalogEntry("steane", "[[7,1,3]]", "Hamming checks in X and in Z", blocks.steane),
    CatalogEntry("shor", "[[9,1,3]]", "Two nested repetition codes", blocks.shor),
    CatalogEntry("four-qubit-subsystem", "[[4,1,1,2]]", "The smallest Bacon-Shor code", blocks.four_qubit_subsystem),
    CatalogEntry("gottesman-8", "[[8,3,3]]", "Gottesman's eight-qubit code", blocks.gottesman_8),
    CatalogEntry("carbon", "[[12,2,4]]", "Three [[4,2,2]] blocks under a [[6,2,2]] code", blocks.carbon),
    CatalogEntry("cyclic-13", "[[13,1,5]]", "Shifts of XIZZIX", lambda: blocks.cyclic("XIZZIX", 13)),
    CatalogEntry("reed-muller-15", "[[15,1,3]]", "The punctured Reed-Muller code", blocks.reed_muller_15),
    CatalogEntry("gauge-color-15", "[[15,1,6,3]]", "The tetrahedral gauge color code", blocks.gauge_color_15),
    CatalogEntry("color-17", "[[17,1,5]]", "The 17-qubit color code, color-488-5", lambda: color.square_octagon(5)),
    CatalogEntry("golay", "[[23,1,7]]", "Golay checks in X and in Z", blocks.golay),
    CatalogEntry("shyps-49", "[[49,9,16,4]]", "Subsystem hypergraph product of simplex codes", products.shyps_49),
    CatalogEntry(
        "repetition-N", "[[N,1,1]]", "ZZ checks along a line", blocks.repetition, _from_two(lambda n: n), "repetition-3"
    ),
    CatalogEntry(
        "cat-N", "[[N,0,2]]", "The cat or GHZ state, of any order", blocks.cat, _from_two(lambda n: n), "cat-8"
    ),
    CatalogEntry(
        "iceberg-N",
        "[[N,N-2,2]]",
        "One X and one Z check on all qubits; N even",
        blocks.iceberg,
        _Sizes("an even size of 4 or more", lambda n: n >= 4 and n % 2 == 0, lambda n: n),
        "iceberg-6",
    ),
    CatalogEntry(
        "hamming-N",
        "[[N,N-2m,3]]",
        "Quantum Hamming code; N = 2^m-1",
        blocks.hamming,
        _Sizes("a size of 7, 15, 31 and so on", lambda n: n >= 7 and not n & n + 1, lambda n: n),
        "hamming-15",
    ),
    CatalogEntry("surface-D", "[[D^2,1,D]]", "Rotated surface code", lattices.surface, _SQUARE, "surface-3"),
    CatalogEntry(
        "toric-L", "[[2L^2,2,L]]", "Toric code", lattices.toric, _from_two(lambda size: 2 * size * size), "toric-3"
    ),
    CatalogEntry(
        "color-D", "[[(3D^2+1)/4,1,D]]", "Hexagonal color code; D odd", color.hexagonal, _HEXAGONAL, "color-5"
    ),
    CatalogEntry(
        "color-666-D", "[[(3D^2+1)/4,1,D]]", "As color-D, also for D = 17", color.hexagonal, _HEXAGONAL, "color-666-5"
    ),
    CatalogEntry(
        "color-488-D",
        "[[(D^2-1)/2+D,1,D]]",
        "Square-octagon color code; D odd",
        color.square_octagon,
        _odd(lambda d: (d * d - 1) // 2 + d),
        "color-488-7",
    ),
    CatalogEntry(
        "bacon-shor-D", "[[D^2,1,(D-1)^2,D]]", "Bacon-Shor code", lattices.bacon_shor, _SQUARE, "bacon-shor-3"
    ),
    CatalogEntry(
        "bacon-shor-AxB",
        "[[AB,1,(A-1)(B-1),min(A,B)]]",
        "Bacon-Shor code of A rows and B columns",
        lattices.bacon_shor,
        _from_two(lambda height, width: height * width),
        "bacon-shor-3x5",
    ),
    CatalogEntry(
        "heavy-hex-D",
        "[[D^2,1,(D-1)^2/2,D]]",
        "Heavy-hexagon subsystem code; D odd",
        lattices.heavy_hex,
        _odd(lambda d: d * d),
        "heavy-hex-3",
    ),
    CatalogEntry(
        "subsystem-surface-D",
        "[[3D^2-2D,1,(D-1)^2,D]]",
        "Subsystem surface code with three-qubit gauge operators",
        lattices.subsystem_surface,
        _from_two(lambda d: 3 * d * d - 2 * d),
        "subsystem-surface-3",
    ),
    CatalogEntry(
        "bivariate-bicycle-N",
        "[[N,k,d]]",
        f"Published bivariate bicycle code; N = {', '.join(map(str, _BICYCLES))}",
        lambda n: products.bivariate_bicycle(*_BICYCLES[n]),
        _Sizes(f"a size among {', '.join(map(str, _BICYCLES))}", lambda n: n in _BICYCLES, lambda n: n),
        "bivariate-bicycle-72",
    ),
    CatalogEntry(
        "bivariate-bicycle-LxM:P:Q",
        "[[2LM,k,d]]",
        "Bivariate bicycle code of two polynomials in x and y",
        products.bivariate_bicycle,
        _Sizes("orders of 1 or more", lambda *orders: min(orders) >= 1, lambda x_order, y_order: 2 * x_order * y_order),
        "bivariate-bicycle-3x3:1+x+xy:1+y+xy",
    ),
)


def catalog_entries() -> tuple[CatalogEntry, ...]:
    """Every named code, then every family."""
    return _ENTRIES


def catalog_code(name: str) -> Code | None:
    """The code of this name, in either case, or None if the catalog has no such name."""
    if len(name) > _LONGEST_NAME:
        return None
    name = _spelled_as_listed(name)
    return next((code for entry in _ENTRIES if (code := entry.build(name))), None)


def suggest_name(name: str) -> str:
    """A sentence that offers the catalog names nearest to a misspelt one, with the user's own size if it has one."""
    name = _spelled_as_listed(name[:_LONGEST_NAME])
    size = re.search("[0-9]+$", name)
    names = [re.sub("-[DLN]$", f"-{size[0]}", entry.name) if size else entry.example for entry in _ENTRIES]
    return did_you_mean(name, names)


def _spelled_as_listed(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace("colour", "color")
