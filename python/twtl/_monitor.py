"""Judging a run while it happens."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import Undecided
from ._results import Evaluation, Verdict
from ._words import Step

if TYPE_CHECKING:
    from ._spec import Spec


class Monitor:
    """Reads a step at a time, and builds no automaton. It comes from `Spec.monitor`."""

    def __init__(self, native: _native.Monitor, spec: Spec, max_states: int | None) -> None:
        self._native = native
        self._of = (spec, max_states)

    def step(self, labels: Step) -> Verdict:
        """Read one step and return the verdict. Once it is `satisfied`, steps are ignored."""
        return self._native.step(labels)

    @property
    def verdict(self) -> Verdict:
        """On the steps read so far: `violated` as soon as no further steps could help."""
        return self._native.verdict()

    def evaluation(self) -> Evaluation:
        """The lateness and robustness of the steps so far, with those past a missed deadline."""
        return Evaluation._of(self._native.answer())

    def copy(self) -> Monitor:
        """A monitor that goes on from the same step by itself."""
        return Monitor(self._native.copy(), *self._of)

    def reset(self) -> None:
        """Go back to before step 0."""
        self._native.reset()

    def __copy__(self) -> Monitor:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Monitor:
        return self.copy()

    @classmethod
    def _restore(cls, spec: Spec, max_states: int | None, saved: str) -> Monitor:
        return cls(_native.Monitor.restore(spec._project, max_states, saved), spec, max_states)

    def __reduce__(self) -> tuple[Any, ...]:
        return Monitor._restore, (*self._of, self._native.save())

    def __repr__(self) -> str:
        try:
            verdict: str = self.verdict
        except Undecided:
            verdict = "undecided"
        steps = self._native.steps()
        after = "" if steps is None else f" after {steps} step{'s' * (steps != 1)}"
        return f"<twtl.Monitor of {self._of[0].name!r}: {verdict}{after}>"
