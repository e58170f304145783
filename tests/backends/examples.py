"""Runs the examples of docs/providers.md and docs/experiments.md, a section at a time."""

import re

from tests.docs.test_pages import BLOCK, ROOT, run_console, run_python

ISOLATED = ("Amazon Braket", "IQM")
"""The sections whose SDKs live in the second environment."""


def sections(page):
    """The blocks under each heading that has any."""
    parts = re.split(r"^##? (.*)\n", (ROOT / "docs" / page).read_text(encoding="utf-8"), flags=re.MULTILINE)
    return {
        title: blocks for title, body in zip(parts[1::2], parts[2::2], strict=True) if (blocks := BLOCK.findall(body))
    }


def run_section(page, title, cli):
    """A provider's example prepares logical 1, so most of its accepted shots must say so."""
    namespace = {"__name__": "__main__"}
    for _, language, block in sections(page)[title]:
        if language == "python":
            run_python(block, namespace, ROOT / "docs" / page)
        else:
            run_console(block, cli)
    if "analysis" in namespace:
        assert namespace["analysis"].accepted_outcomes["1"] > 0.7
