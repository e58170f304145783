"""Matplotlib, of the extra `plot`, draws figures and PDF files."""

from importlib import import_module

from qcompile.errors import InputError


def require_matplotlib() -> None:
    try:
        import_module("matplotlib")
    except ImportError as error:
        raise InputError(
            f"figures and PDF files need Matplotlib, which does not import ({error}): pip install 'qcompile-qec[plot]'."
        ) from None
