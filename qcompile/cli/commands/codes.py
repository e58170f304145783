"""qcompile codes"""

from __future__ import annotations

from qcompile.cli.terminal import console, table
from qcompile.codes.catalog import catalog_entries


def command() -> None:
    """List the codes and families of the catalog."""
    rows = [
        (entry.name, entry.parameters, entry.description + f" (try {entry.example})" * (entry.example != entry.name))
        for entry in catalog_entries()
    ]
    screen = console()
    screen.print(table(("name", "[[n,k,d]] or [[n,k,r,d]]", "description"), rows))
    screen.print("\nA capital letter in a name is yours to fill in. `qcompile info NAME` shows a code.")
