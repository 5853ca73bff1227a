"""Words of every form on their way to a question, and verdicts on their way back."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError, warn_of_misreading
from ._frames import Columns
from ._origin import Headings, with_columns
from ._results import Evaluation
from ._words import Nan, is_frame, is_steps, tell_words_from_steps

if TYPE_CHECKING:
    from ._native import _Log
    from ._spec import Spec

_NO_CLOCK = (
    "`step=` sampled nothing: no column is known to hold the time, so each row is one step; "
    'name it, as in `columns={"time": "stamp in ms"}`'
)
_STEPS_WITH_TIMES = (
    "`step=` sampled nothing: each item of a list is one step, whatever its `time`; "
    "pass a DataFrame to have it sampled"
)


@dataclass
class Judging:
    """The arguments of one call."""

    spec: Spec
    columns: Headings | None
    nan: Nan
    max_states: int | None

    def evaluate(self, word: Any) -> Evaluation:
        if is_steps(word):
            return self._results([self.spec._evaluator.evaluate(word, self.max_states)])[0]
        first, *others = self._evaluate_source(word)
        if others:
            raise InputError(f"there are {len(others) + 1} words here; use `evaluate_all`")
        return first

    def evaluate_all(self, words: Any) -> list[Evaluation]:
        if not is_steps(words):
            return self._evaluate_source(words)
        items, kind = tell_words_from_steps(words)
        if kind == "steps":
            return [self.evaluate(items)]
        listed = list(items)
        if all(map(is_steps, listed)):
            table = self.spec._evaluator.table([(word, None) for word in listed])
            answers = self.spec._project.evaluate_log(table, self.max_states)
            return self._results(answers, range(len(listed)))
        return [self.evaluate(word)._as_trace(index) for index, word in enumerate(listed)]

    def learn(
        self, positive: Iterable[Any], negative: Iterable[Any], traces: Iterable[Any]
    ) -> _native.Answer:
        logs: list[_Log] = []
        lines = []
        steps: list[tuple[Any, bool | None]] = []
        for label, words in (("+", positive), ("-", negative)):
            for word in words:
                if isinstance(word, os.PathLike):
                    raise TypeError("a file labels its own words, so it goes in `traces`")
                if isinstance(word, str):
                    if len(word.strip().splitlines()) > 1:
                        raise InputError("the text of a word is one line")
                    lines.append(f"{label} {word.strip()}\n")
                elif is_steps(word) or len(word) == 0:
                    steps.append((word if is_steps(word) else [], label == "+"))
                else:
                    logs.append(self._table(self._columns(word, label)))
        logs += [("<words>", "".join(lines))] if lines else []
        logs += [self.spec._evaluator.table(steps)] if steps else []
        logs += [
            self._table(self._columns(it)) if is_frame(it) else os.fsdecode(it) for it in traces
        ]
        return self._project().learn(logs, self.max_states)[0]

    def _project(self) -> _native.Project:
        return with_columns(self.spec._project, self.columns)

    def _evaluate_source(self, words: Any) -> list[Evaluation]:
        if isinstance(words, str):
            return self._results(self.spec._project.evaluate_word(words, self.max_states))
        if isinstance(words, os.PathLike):
            found = self._results(self._project().evaluate_log(os.fsdecode(words), self.max_states))
            if self.spec._origin.step and found[0].log and found[0].log.time is None:
                warn_of_misreading(_NO_CLOCK)
            return found
        if len(words) == 0:
            return [self.evaluate([])]
        columns = self._columns(words)
        answers = self._project().evaluate_log(self._table(columns), self.max_states)
        return self._results(answers, columns.traces())

    def _columns(self, frame: Any, label: str | None = None) -> Columns:
        declared = {**self.spec._origin.columns, **(self.columns or {})}
        for name, number in declared.items():
            if not isinstance(number, str) and number in frame.columns[number:]:
                warn_of_misreading(
                    f"`{name}` is read from column number {number}, counted from 1; for the "
                    f'column with the label {number}, write `columns={{"{name}": "{number}"}}`'
                )
        read = [*self.spec._evaluator.names(), *map(str, declared.values())]
        return Columns(frame, read, str(declared.get("trace", "trace")), label)

    def _table(self, columns: Columns) -> _native.Table:
        return _native.Table(columns, self.nan, _NO_CLOCK if self.spec._origin.step else None)

    def _results(
        self, answers: list[_native.Answer], traces: Sequence[Hashable] = ()
    ) -> list[Evaluation]:
        results = [Evaluation._of(answer) for answer in answers]
        if self.spec._origin.step and results[0].log is None and answers[0].has_signal("time"):
            warn_of_misreading(_STEPS_WITH_TIMES)
        if len(traces) != len(answers):
            traces = [answer.trace() or index for index, answer in enumerate(answers)]
        return [result._as_trace(trace) for result, trace in zip(results, traces, strict=True)]
