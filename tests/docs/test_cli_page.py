"""docs/cli.md against the real commands."""

import re
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import pytest
import typer

from qcompile.cli.app import build_app, command_names
from qcompile.cli.output import FormatOption
from qcompile.ir.backend import format_names
from qcompile.passes import PASSES

PAGE = (Path(__file__).parents[2] / "docs" / "cli.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^## ([a-z]+)\n(.*?)(?=^## |\Z)", PAGE, re.MULTILINE | re.DOTALL))


def quoted_words(section):
    prose = re.sub("```.*?```", "", section, flags=re.DOTALL)
    return set(" ".join(re.findall("`([^`]+)`", prose)).split())


def choices(annotation):
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    return set().union(*map(choices, get_args(annotation)))


def test_each_command_has_a_section_and_a_row():
    assert set(SECTIONS) == set(command_names()) == set(re.findall(r"\]\(#(\w+)\)", PAGE.partition("\n## ")[0]))


@pytest.mark.parametrize("name", command_names())
def test_a_section_names_exactly_the_options_of_its_command(name):
    parameters = typer.main.get_command(build_app([name])).commands[name].params
    flags = {flag for parameter in parameters for flag in parameter.opts if flag.startswith("-")}
    own, shared = quoted_words(SECTIONS[name]), quoted_words(SECTIONS["compile"])
    assert {word for word in own if re.match(r"--\w", word)} == {flag for flag in flags if flag.startswith("--")}
    hints = get_type_hints(import_module(f"qcompile.cli.commands.{name}").command)
    assert flags.union(*map(choices, hints.values())) <= own | shared


def test_the_formats_and_passes_are_listed():
    files = set(format_names()) - {"qiskit"}  # An object in Python, not a file.
    assert files | set(PASSES) <= quoted_words(SECTIONS["compile"])
    assert files <= set(re.findall(r"\w+", get_args(FormatOption)[1].help))
