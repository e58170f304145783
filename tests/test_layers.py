"""Imports point one way, inside functions too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

from qcompile.plugins import IMPLEMENTATIONS, implementation

ROOT = Path(__file__).parents[1]
LAYERS = """errors _support _kernels options plugins algebra distance codes hardware ir native noise decoding
    synthesis passes mapping experiments io backends pipeline drawing comparison cli""".split()  # noqa: SIM905
FILES = {
    ".".join(("qcompile", *path.relative_to(ROOT).with_suffix("").parts))
    .replace("qcompile.qcompile", "qcompile")
    .removesuffix(".__init__"): path
    for folder in ("qcompile", "backends")
    for path in (ROOT / folder).rglob("*.py")
}


def imported(module, *, for_types):
    """Our modules that this one imports anywhere; with `for_types`, also under `if TYPE_CHECKING`."""
    package = module if FILES[module].name == "__init__.py" else module.rpartition(".")[0]
    nodes, found = [ast.parse(FILES[module].read_text(encoding="utf-8"))], set()
    for node in nodes:
        if for_types or not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            nodes += (child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr))
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            parent = package.rsplit(".", node.level - 1)[0] if node.level else None
            base = ".".join(filter(None, (parent, node.module)))
            found |= {f"{base}.{alias.name}" if f"{base}.{alias.name}" in FILES else base for alias in node.names}
    return found & FILES.keys() - {module}


def layer(module):
    return len(LAYERS) if module in ("qcompile", "qcompile.__main__") else LAYERS.index(module.split(".")[1])


def test_no_module_imports_a_later_layer():
    pairs = [(module, other) for module in FILES for other in imported(module, for_types=True)]
    assert len(pairs) > 500
    assert [(module, other) for module, other in pairs if layer(other) > layer(module)] == []


def test_there_is_no_circle():
    order = TopologicalSorter({module: imported(module, for_types=False) for module in FILES}).static_order()
    assert set(order) == set(FILES)


def test_few_modules_are_loose():
    assert len(list((ROOT / "qcompile").glob("*.py"))) <= 6


def test_the_tests_mirror_the_folders():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert [name for name in folders if not ((ROOT / "qcompile" / name).is_dir() or (ROOT / name).is_dir())] == []


def test_every_convenience_finds_its_implementation():
    assert all(callable(implementation(name)) for name in IMPLEMENTATIONS)
