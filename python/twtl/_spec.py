"""A formula, and the questions about it."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

from . import _native
from ._automaton import Automaton
from ._judging import Judging
from ._model import Model
from ._monitor import Monitor
from ._origin import Headings, Origin, Quantity, settings_of
from ._policy import Policy
from ._product import Product
from ._results import Comparison, Evaluation, Info, Learned, Plan, Probability, Verification
from ._words import Frame, Nan, Word, is_steps


class Spec:
    """A formula of its own, or one of `Mission.specs`. One with errors raises `InputError`.

    Each question takes `max_states`, the budget of its search, and raises `Undecided` past it.
    Without a `model`, a question uses that of the spec's mission. With `step`, such as
    `"0.5 s"` or a `timedelta`, a log or a DataFrame is sampled at that period. `columns` gives
    their columns the names that the formula uses, as in `{"z": "alt", "time": "stamp in us"}`.

    Two specs are equal if they have the same name, formula, step and columns, and come from
    missions and files with the same texts.
    """

    name: str
    """As in its mission; `main` for a formula."""

    def __init__(
        self, formula: str, *, step: Quantity | None = None, columns: Headings | None = None
    ) -> None:
        origin = Origin.of_formula(formula, settings_of(None, step), columns)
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
    def _evaluator(self) -> _native.Evaluator:
        return _native.Evaluator(self._project)

    @cached_property
    def _content(self) -> tuple[str, Hashable]:
        formula, step = self._project.formula()
        return formula, (self.name, step or self._origin.step, self._origin.content())

    def info(self, *, max_states: int | None = None) -> Info:
        """Its time bounds, its names, its reading in English and the sizes of its automata."""
        return Info._of(self._project.info(max_states)[0])

    def evaluate(
        self,
        word: Word,
        *,
        columns: Headings | None = None,
        nan: Nan = None,
        max_states: int | None = None,
    ) -> Evaluation:
        """Judge one word: steps that are sets or dicts, text, a DataFrame or a file's `Path`.

        `columns` adds to those of the spec. `nan` says what NaN means in a DataFrame that is
        sampled: with `"hold"` the last value still counts, and with `"missing"` there is none.
        """
        return Judging(self, columns, nan, max_states).evaluate(word)

    def evaluate_all(
        self,
        words: Word | Iterable[Word],
        *,
        columns: Headings | None = None,
        nan: Nan = None,
        max_states: int | None = None,
    ) -> list[Evaluation]:
        """Judge each word of a list, a trace file or a DataFrame. Each result has its `trace`.

        A DataFrame tells its words apart by a `trace` column, or by a MultiIndex of episodes.
        """
        return Judging(self, columns, nan, max_states).evaluate_all(words)

    def synthesize(self, model: Model | None = None, *, max_states: int | None = None) -> Plan:
        """The run of least relaxation, then earliest end, then least travel."""
        return Plan._of(self._on(model).synthesize(max_states)[0])

    def verify(self, model: Model | None = None, *, max_states: int | None = None) -> Verification:
        """Whether every run of the model satisfies it."""
        return Verification._of(self._on(model).verify(max_states)[0])

    def probability(
        self,
        model: Model | None = None,
        *,
        require: float | str | None = None,
        worst_case: bool = False,
        max_states: int | None = None,
    ) -> Probability:
        """How likely it is under the best policy, or for an `assert` under the worst.

        `require`, such as `0.95` or `"95%"`, takes the place of the mission's requirement. With
        `worst_case`, every slip goes the way that is worst for the mission.
        """
        project = self._on(model)
        options = (None if require is None else str(require), worst_case, max_states)
        return Probability._of_figures(
            project.probability(*options)[0], lambda: project.explain_probability(*options)[0]
        )

    def learn(
        self,
        positive: Iterable[Word] = (),
        negative: Iterable[Word] = (),
        *,
        traces: Iterable[str | os.PathLike[str] | Frame] = (),
        columns: Headings | None = None,
        nan: Nan = None,
        max_states: int | None = None,
    ) -> Learned:
        """The deadlines that misclassify the fewest words.

        `traces` are files or DataFrames that label their own words. With no argument, the words
        are the examples and `traces` of its mission.
        """
        for words in (positive, negative, traces):
            if not is_steps(words):
                raise TypeError("`learn` takes lists of words; put this one in a list")
        judging = Judging(self, columns, nan, max_states)
        return Learned._of(judging.learn(positive, negative, traces))

    def compare(self, other: Spec | str, *, max_states: int | None = None) -> Comparison:
        """How `other`, a spec or a formula, stands to this one: `stronger` if it accepts fewer."""
        second = other if isinstance(other, Spec) else Spec(other)
        return Comparison._of(self._project.compare(second._project, max_states)[0])

    def automaton(self, relaxed: bool = False, *, max_states: int | None = None) -> Automaton:
        """Its minimal DFA; if `relaxed`, that without the deadlines."""
        return Automaton(self, relaxed, max_states)

    def monitor(self, *, max_states: int | None = None) -> Monitor:
        """A monitor before step 0. Each of its steps has the whole budget."""
        return Monitor(_native.Monitor(self._project, max_states), self, max_states)

    def product(
        self, model: Model | None = None, relaxed: bool = False, *, max_states: int | None = None
    ) -> Product:
        """Its automaton beside the model, with the steps to acceptance from every pair."""
        return Product(self, model, relaxed, max_states)

    def policy(
        self, model: Model | None = None, worst_case: bool = False, *, max_states: int | None = None
    ) -> Policy:
        """The policy that has its `probability`, with the chance and the action for every pair."""
        return Policy(self, model, worst_case, max_states)

    def __reduce__(self) -> tuple[Any, ...]:
        return Spec._in, (self._origin, self.name)

    def __eq__(self, other: object) -> bool:
        return self._content == other._content if isinstance(other, Spec) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._content)

    def __repr__(self) -> str:
        origin = self._origin
        if origin.formula is None:
            return f"<twtl.Spec {self.name!r}: {textwrap.shorten(self._content[0], 120)}>"
        given = {"step": origin.step, "columns": origin.columns}
        named = "".join(f", {name}={value!r}" for name, value in given.items() if value)
        return f"twtl.Spec({origin.formula!r}{named})"
