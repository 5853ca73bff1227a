"""Judging a run while it happens."""

from __future__ import annotations

from typing import NoReturn

from . import _native
from ._results import Evaluation, Verdict
from ._words import Step


class Monitor:
    """Reads a step at a time, and builds no automaton. It comes from `Spec.monitor`."""

    def __init__(self, native: _native.Monitor) -> None:
        self._native = native

    def step(self, labels: Step) -> Verdict:
        """Read one step and return the verdict. Once that is certain, steps are ignored."""
        return self._native.step(labels)

    @property
    def verdict(self) -> Verdict:
        """On the steps read so far: `violated` as soon as no further steps could help."""
        return self._native.verdict()

    def evaluation(self) -> Evaluation:
        """The lateness and the robustness of the steps read so far."""
        return Evaluation._of(self._native.answer())

    def copy(self) -> Monitor:
        """A monitor that goes on from the same step by itself."""
        return Monitor(self._native.copy())

    def reset(self) -> None:
        """Go back to before step 0."""
        self._native.reset()

    def __copy__(self) -> Monitor:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Monitor:
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Monitor cannot be pickled; send its Spec, and call `monitor()` there")
