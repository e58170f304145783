"""Runs the examples of each page in order, in an empty folder, and follows its links."""

import doctest
import os
import re
import shlex
import subprocess
import sysconfig
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
RUN_WITH_THE_SDKS = ("providers.md", "experiments.md")
BLOCK = re.compile(r"^( *)```(python|console)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
SDK_IMPORT = re.compile(r"^ *(?:from|import) (qiskit\w*|cirq_\w+)", re.MULTILINE)
# A command goes on after a backslash, or to the end of a here-document. What follows is its output.
COMMAND = re.compile(
    r"^\$ ([^\n]*<< ?'?(\w+)'?[^\n]*\n.*?^\2$|(?:[^\n]*\\\n)*[^\n]*)(.*?)(?=^\$ |\Z)", re.MULTILINE | re.DOTALL
)


def run_python(block, namespace, page):
    if block.lstrip().startswith(">>>"):
        test = doctest.DocTestParser().get_doctest(block, namespace, page.name, str(page), 0)
        assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed
        namespace.update(test.globs)
    else:
        exec(compile(block, page.name, "exec"), namespace)


def run_console(block, cli):
    """An error must be shown if it occurs. Output that is shown must be the real one, with `...` for anything."""
    for command, _, shown in COMMAND.findall(block):
        command = command.replace("\\\n", " ")
        if not command.startswith(("qcompile", "cat ", "echo ", "printf ")):
            continue
        error = re.search(r"^(\w+Error):", shown, re.MULTILINE)
        status = 0 if not error else 1 if error[1] == "VerificationError" else 2
        if command.startswith("qcompile") and not re.search(r"[|<>&;$]", command):
            done = cli(*shlex.split(command, comments=True)[1:], status=status)
            out, messages = done.out, done.err
        else:
            path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
            done = subprocess.run(["sh", "-c", command], env=os.environ | {"PATH": path}, capture_output=True)
            out, messages = done.stdout.decode(), done.stderr.decode()
            assert done.returncode == status, messages
        if shown.strip():
            assert matches(shown, out + messages) or matches(shown, messages + out), f"$ {command}\n{out}{messages}"


def matches(shown, printed):
    parts = (r"\s+".join(map(re.escape, part.split())) for part in shown.split("..."))
    return re.fullmatch(".*?".join(parts), printed.strip(), re.DOTALL) is not None


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.name not in RUN_WITH_THE_SDKS and BLOCK.search(page.read_text(encoding="utf-8"))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, cli, monkeypatch):
    # As on a machine with one core: starting workers would take longer than the examples do.
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    namespace = {"__name__": "__main__"}
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    for module in SDK_IMPORT.findall("".join(block for _, _, block in blocks)):
        pytest.importorskip(module)
    for _, language, block in blocks:
        if language == "python":
            run_python(textwrap.dedent(block), namespace, page)
        else:
            run_console(textwrap.dedent(block), cli)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
