"""A formula, and the questions about it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._automaton import Automaton
from ._errors import InputError
from ._model import Model
from ._monitor import Monitor
from ._origin import Origin, settings_of
from ._product import Product
from ._results import Comparison, Evaluation, Info, Learned, Plan, Verification
from ._words import Frame, Word, as_log, as_path, is_frame

if TYPE_CHECKING:
    from ._native import _Log


class Spec:
    """A formula of its own, or one of `Mission.specs`. One with errors raises `InputError`.

    Each question takes `max_states`, the budget of its search, and raises `Undecided` past it.
    Without a `model`, a question uses that of the spec's mission. With `step`, such as
    `"0.5 s"`, a log or a DataFrame is sampled at that period.
    """

    name: str
    """As in its mission; `main` for a formula."""

    def __init__(self, formula: str, *, step: float | str | None = None) -> None:
        origin = Origin.of_formula(formula, settings_of(None, step))
        self._choose(origin, origin.project.spec_names()[0])

    @classmethod
    def _in(cls, origin: Origin, name: str) -> Spec:
        spec = cls.__new__(cls)
        spec._choose(origin, name)
        return spec

    def _choose(self, origin: Origin, name: str) -> None:
        self.name, self._origin, self._project = name, origin, origin.project.with_spec(name)

    def _on(self, model: Model | None) -> _native.Project:
        if model is None:
            return self._project
        if not isinstance(model, Model):
            raise TypeError(f"a model is a twtl.Model, not `{type(model).__name__}`")
        return self._project.with_labelled_model(model._labelled)

    @cached_property
    def _step_reader(self) -> _native.StepReader:
        return self._project.step_reader()

    def _spell(self, word: Any) -> str:
        if is_frame(word):
            word = word.to_dict("records")
        return word if isinstance(word, str) else self._step_reader.spell(word)

    def info(self, *, max_states: int | None = None) -> Info:
        """Its time bounds, its names, its reading in English and the sizes of its automata."""
        return Info._of(self._project.info(max_states)[0])

    def evaluate(self, word: Word, *, max_states: int | None = None) -> Evaluation:
        """Judge one word: steps that are sets or dicts, text, a DataFrame or a file's `Path`."""
        first, *others = self.evaluate_all(word, max_states=max_states)
        if others:
            raise InputError(f"there are {len(others) + 1} words here; use `evaluate_all`")
        return first

    def evaluate_all(self, words: Word, *, max_states: int | None = None) -> list[Evaluation]:
        """Judge each word of a trace file, or of a DataFrame with a `trace` column."""
        log = as_log(words)
        if log is None:
            answers = self._project.evaluate_word(self._spell(words), max_states)
        else:
            answers = self._project.evaluate_log(log, max_states)
        return [Evaluation._of(answer) for answer in answers]

    def synthesize(self, model: Model | None = None, *, max_states: int | None = None) -> Plan:
        """The run of least relaxation, then earliest end, then least travel."""
        return Plan._of(self._on(model).synthesize(max_states)[0])

    def verify(self, model: Model | None = None, *, max_states: int | None = None) -> Verification:
        """Whether every run of the model satisfies it."""
        return Verification._of(self._on(model).verify(max_states)[0])

    def learn(
        self,
        positive: Iterable[Word] = (),
        negative: Iterable[Word] = (),
        *,
        traces: Iterable[str | os.PathLike[str] | Frame] = (),
        max_states: int | None = None,
    ) -> Learned:
        """The deadlines that misclassify the fewest words.

        `traces` are files or DataFrames that label their own words. With no argument, the words
        are the examples and `traces` of its mission.
        """
        for words in (positive, negative, traces):
            if isinstance(words, str | os.PathLike) or is_frame(words):
                raise TypeError("`learn` takes lists of words; put this one in a list")
        logs: list[_Log] = []
        lines = []
        for label, words in (("+", positive), ("-", negative)):
            for word in words:
                if isinstance(word, os.PathLike):
                    raise TypeError("a file labels its own words, so it goes in `traces`")
                if log := as_log(word, label):
                    logs.append(log)
                elif isinstance(word, str) and len(word.strip().splitlines()) > 1:
                    raise InputError("the text of a word is one line")
                else:
                    lines.append(f"{label} {self._spell(word).strip()}\n")
        logs += [("<words>", "".join(lines))] if lines else []
        logs += [as_log(trace) or as_path(trace) for trace in traces]
        return Learned._of(self._project.learn(logs, max_states)[0])

    def compare(self, other: Spec | str, *, max_states: int | None = None) -> Comparison:
        """How `other`, a spec or a formula, stands to this one: `stronger` if it accepts fewer."""
        second = other if isinstance(other, Spec) else Spec(other)
        return Comparison._of(self._project.compare(second._project, max_states)[0])

    def automaton(self, relaxed: bool = False, *, max_states: int | None = None) -> Automaton:
        """Its minimal DFA; if `relaxed`, that without the deadlines."""
        return Automaton(self, relaxed, max_states)

    def monitor(self, *, max_states: int | None = None) -> Monitor:
        """A monitor before step 0. Each of its steps has the whole budget."""
        return Monitor(_native.Monitor(self._project, max_states))

    def product(
        self, model: Model | None = None, relaxed: bool = False, *, max_states: int | None = None
    ) -> Product:
        """Its automaton beside the model, with the steps to acceptance from every pair."""
        return Product(self, model, relaxed, max_states)

    def __reduce__(self) -> tuple[Any, ...]:
        return Spec._in, (self._origin, self.name)

    def __repr__(self) -> str:
        formula = self._origin.formula
        return f"<twtl.Spec {self.name!r}>" if formula is None else f"twtl.Spec({formula!r})"
