"""Runs the examples of docs/python.md, and those of the docstrings."""

import doctest
import re
from pathlib import Path

import pytest

import unitcalc as uc

PAGE = Path(__file__).parents[3] / "docs" / "python.md"


def assert_examples_hold(text, names, least):
    examples = doctest.DocTestParser().get_doctest(text, names, "examples", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0
    assert attempted >= least


def test_the_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = PAGE.read_text(encoding="utf-8")
    for name, content in re.findall(r"^```\w+ file=(\S+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        Path(name).write_text(content, encoding="utf-8")
    assert_examples_hold("\n".join(re.findall(r"^```pycon\n(.*?)^```", text, re.DOTALL | re.MULTILINE)), {}, 50)


@pytest.mark.parametrize("item", [uc, uc.convert, uc.eval, uc.Quantity, uc.Quantity.to, uc.Calculator])
def test_a_docstring(item):
    assert_examples_hold(item.__doc__, dict(vars(uc)), 1)


def test_every_public_name_has_a_docstring():
    members = [member for kind in (uc.Quantity, uc.Calculator) for name, member in vars(kind).items() if name[0] != "_"]
    assert all(item.__doc__ for item in members + [getattr(uc, name) for name in uc.__all__])
