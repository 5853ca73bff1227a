"""Answers, whose attributes are the fields of the command line's JSON."""

from __future__ import annotations

import copy
import json
import reprlib
from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

from . import _native
from ._errors import Undecided

Verdict = Literal["satisfied"] | Literal["violated"] | Literal["pending"]

_R = TypeVar("_R", bound="Result")

# The run of a plan may have millions of steps.
_BRIEF = reprlib.Repr()
_BRIEF.maxlist = _BRIEF.maxdict = 12
_BRIEF.maxstring = _BRIEF.maxother = 400


class _Record:
    """A JSON object that cannot be changed."""

    _parts: ClassVar[Mapping[str, type[_Record]]] = {}
    _fields: dict[str, Any]

    def __init__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields, _fields=fields)
        for name, part in self._parts.items():
            if fields.get(name) is not None:
                vars(self)[name] = part(fields[name])

    def to_dict(self) -> dict[str, Any]:
        """The fields, as `--format json` prints them."""
        return copy.deepcopy(self._fields)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._fields == other._fields

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={_BRIEF.repr(getattr(self, name))}" for name in self._fields)
        return f"{type(self).__name__}({fields})"


class _Rendered(NamedTuple):
    """What a pickle keeps of a native answer."""

    kept_text: str
    kept_svg: str | None

    def text(self) -> str:
        return self.kept_text

    def svg(self) -> str | None:
        return self.kept_svg


class Result(_Record):
    """An answer about one spec. `str` gives the command line's report."""

    spec: str
    """The name of the spec; `main` for a bare formula."""

    _answer: _native.Answer | _Rendered
    _pickles_picture: ClassVar[bool] = True

    @classmethod
    def _of(cls: type[_R], answer: _native.Answer) -> _R:
        result = cls(json.loads(answer.json()))
        vars(result)["_answer"] = answer
        return result

    def to_svg(self) -> str | None:
        """Its pictures as one SVG document, if it has any."""
        return self._answer.svg()

    def _repr_svg_(self) -> str | None:
        return self.to_svg()

    def __str__(self) -> str:
        return self._answer.text().rstrip("\n")

    def __getstate__(self) -> dict[str, Any]:
        picture = self.to_svg() if self._pickles_picture else None
        return {**vars(self), "_answer": _Rendered(str(self), picture)}


class Size(_Record):
    """The size of a minimal automaton, without its dead state."""

    states: int
    edges: int


class Info(Result):
    """A spec's bounds, names and sizes."""

    bounds: list[int]
    """The earliest step on which it can finish, and the step by which it is decided."""
    propositions: list[str]
    signals: list[str]
    dfa: Size | None
    """`None`, with a warning, if it is past the budget."""
    relaxed_dfa: Size | None
    reading: str
    """In plain English."""

    _parts: ClassVar = {"dfa": Size, "relaxed_dfa": Size}


class Log(_Record):
    """How a table was read."""

    file: str
    time: str | None
    """The heading of its clock. Without one, each row is a step."""
    unit: str | None
    """The unit of the clock, such as `ms`. It has none if it only counts the steps."""
    assumed: bool
    """Nothing says that this is the unit."""
    rows: int
    seconds: float | None
    """From the first row to the last."""
    text: str
    """All of that in one line, which `str` gives too."""

    def __str__(self) -> str:
        return self.text


class Evaluation(Result):
    """The verdict on a word. It is true if the word is satisfied."""

    verdict: Verdict
    relaxable: bool
    """The word finishes the formula, if need be with later deadlines."""
    relaxation: int | None
    """The steps by which it is late; negative for slack."""
    tau: list[int | None] | None
    """The lateness of each window."""
    end: int | None
    """The step of the finish."""
    robustness: float | None
    """How far the numbers could be off. `None` if no change could alter the verdict."""
    margins: dict[str, float | None] | None
    """The same for each signal alone."""
    robustness_undecided: str | None = None
    """Why those two are unknown, if they are."""
    log: Log | None = None
    """How its table was read, if it comes from one."""
    trace: Hashable = 0
    """Which word it is about: its `trace` or episode in a table, or else its index from 0."""

    _parts: ClassVar = {"log": Log}
    # Workers judge words by the thousand, and a picture costs more than its verdict.
    _pickles_picture = False

    def __bool__(self) -> bool:
        return self.verdict == "satisfied"

    def __eq__(self, other: object) -> bool:
        """The same word has the same verdict in any form, so `log` does not count."""
        without_log = {"log": None}
        return isinstance(other, Evaluation) and (
            self._fields | without_log == other._fields | without_log
        )

    def _as_trace(self, trace: Hashable) -> Evaluation:
        vars(self)["trace"] = trace
        return self


class Plan(Result):
    """The run that best meets the deadlines. It is true if there is one, even a late one."""

    found: bool
    relaxation: int | None
    """The steps by which it is late; negative for slack."""
    tau: list[int | None] | None
    end: int | None
    run: list[str | None] | None
    """The state on each step, or `None` in transit."""
    word: str | None
    travel: float | None
    """The sum of the costs of its edges."""
    travel_optimal: bool | None
    top_speed: float | None = None
    """The speed that it needs in m/s, on a ROS map with a `step`."""
    reason: str | None
    """Why there is no plan."""
    assumes: dict[str, float | str] | None = None
    """The values of the `assume` items that it relies on."""

    def __bool__(self) -> bool:
        return self.found


def add_unproven(error: Undecided, answer: _native.Answer) -> None:
    """Tell `error` what its search for a plan had found. The native half calls this by name."""
    fields = json.loads(answer.json())
    error.relaxation_bound, error.expensive = fields["relaxation_bound"], fields["expensive"]
    if fields["best_found"] is not None:
        error.best_found = Plan(fields["best_found"])
        vars(error.best_found)["_answer"] = answer


class Counterexample(_Record):
    """A run that does not satisfy a spec."""

    run: list[str | None]
    word: str
    loop_start: int | None
    """The step that follows the last one, if the run loops."""


class Verification(Result):
    """Whether every run of a model satisfies a spec. It is true if so."""

    holds: bool
    relaxable: bool
    """Every run does with later deadlines."""
    relaxation: int | None
    counterexample: Counterexample | None
    assumes: dict[str, float | str] | None = None
    """The values of the `assume` items that it relies on."""

    _parts: ClassVar = {"counterexample": Counterexample}

    def __bool__(self) -> bool:
        return self.holds


class Greedy(_Record):
    """The result of fitting each window alone."""

    deadlines: list[int]
    misclassified: int


class Shared(_Record):
    """What else would change if learned deadlines were written into the mission."""

    definitions: list[str]
    specs: list[str]


class Learned(Result):
    """The deadlines that best separate good words from bad."""

    deadlines: list[int]
    """One for each relaxable window, in source order."""
    formula: str
    misclassified: int
    optimal: bool
    """It is proven that no deadlines do better."""
    greedy: Greedy
    shared: Shared | None = None

    _parts: ClassVar = {"greedy": Greedy, "shared": Shared}


class Comparison(Result):
    """How a second spec stands to a first. `spec` names the second, and `against` the first."""

    against: str
    file: str | None
    """The mission of the second."""
    relation: Literal["equivalent", "stronger", "weaker", "incomparable"]
    """`stronger` if the second accepts fewer words."""
    same_finish: bool | None
    """They are equivalent, and always finish on the same step."""
    only_first: str | None
    """A word that satisfies the first and violates the second."""
    only_second: str | None
    undecided: str | None = None
    """Why `same_finish` is unknown, if it is."""


class _Explained:
    """A report and pictures that take much longer than the figures, and so wait to be asked for."""

    def __init__(self, ask: Callable[[], _native.Answer]) -> None:
        self._ask = ask

    @cached_property
    def _answer(self) -> _native.Answer:
        return self._ask()

    def text(self) -> str:
        return self._answer.text()

    def svg(self) -> str | None:
        return self._answer.svg()


class Probability(Result):
    """How likely a spec is when actions can go wrong."""

    probability: float
    required: float | None
    """The least chance that will do, if there is a requirement."""
    relaxation: int | None
    """The fewest steps to add to every deadline that meet it, if any were found."""
    worst_case: bool

    @classmethod
    def _of_figures(
        cls, answer: _native.Answer, explain: Callable[[], _native.Answer]
    ) -> Probability:
        result = cls._of(answer)
        vars(result)["_answer"] = _Explained(explain)
        return result

    def __float__(self) -> float:
        return self.probability
