"""The examples of the manual and of the docstrings."""

import doctest
import re

from support import ROOT

import twtl

PAGE = (ROOT / "docs/python.md").read_text()


def test_the_pages_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGE, re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(session, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, attempted) == (0, PAGE.count("\n>>> "))


def test_the_docstrings_examples():
    for module in (twtl, twtl._automaton):
        failed, attempted = doctest.testmod(module, extraglobs={"twtl": twtl})
        assert failed == 0 < attempted
