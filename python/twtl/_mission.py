"""Mission files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from . import _native
from ._errors import Diagnostic, parse_diagnostics
from ._model import Model
from ._origin import Origin, settings_of
from ._spec import Spec


class Mission:
    """A mission and the files that it names, as they were when `load` read them."""

    specs: Mapping[str, Spec]
    """Each `spec` and `assert` by name, in file order."""

    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self.specs = {name: Spec._in(origin, name) for name in origin.project.spec_names()}

    @cached_property
    def model(self) -> Model | None:
        """Its model, with its `label` items, its `from` and its `with waiting`."""
        return Model._of_mission(self._origin)

    def check(self, *, max_states: int | None = None) -> list[Diagnostic]:
        """What `twtl-lsp check` finds, remarks included."""
        return parse_diagnostics(self._origin.project.check(max_states))

    def __reduce__(self) -> tuple[Any, ...]:
        return Mission, (self._origin,)

    def __repr__(self) -> str:
        return f"<twtl.Mission with the specs {list(self.specs)}>"


def load(
    path: str | os.PathLike[str],
    *,
    numbers: Mapping[str, float | str] | None = None,
    step: float | str | None = None,
) -> Mission:
    """Read a mission file. One with errors raises `InputError`.

    `numbers` gives its named numbers other values, as in `{"Shift": 50}` or `{"Shift": "2min"}`.
    `step`, such as `"0.5 s"`, replaces its own, and is the period at which logs are sampled.
    """
    settings = settings_of(numbers, step)
    return Mission(Origin(_native.Project.open(path, settings), settings))


def check(path: str | os.PathLike[str], *, max_states: int | None = None) -> list[Diagnostic]:
    """Like `Mission.check`, for a mission that may have errors."""
    return parse_diagnostics(_native.Project.open(path, ([], None)).check(max_states))
