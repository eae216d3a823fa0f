"""The examples of the docstrings and of the manual run, and print what they show."""

import contextlib
import doctest
import io
import re
import sys
from pathlib import Path

import numpy as np
import pytest

import slra

ROOT = Path(__file__).parents[2]
MODULES = sorted(name for name in sys.modules if name.startswith("slra._") and "core" not in name)


@pytest.mark.parametrize("name", [name for name in slra.__all__ if name.islower()])
def test_each_function_has_an_example(name):
    assert ">>> " in getattr(slra, name).__doc__


def test_the_examples_of_the_docstrings():
    results = [
        doctest.testmod(sys.modules[name], globs={"np": np, "slra": slra}) for name in MODULES
    ]
    assert sum(result.attempted for result in results) > 20
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_code_of_the_manual_prints_the_text_below_it(page):
    blocks = re.findall(
        r"```python\n(.*?)```\s*(?:```text\n(.*?)```)?", (ROOT / page).read_text(), re.S
    )
    assert blocks
    names = {}
    for code, shown in blocks:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        assert printed.getvalue() == shown or not shown
