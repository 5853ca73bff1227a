"""Mission files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from . import _native
from ._errors import Diagnostic, parse_diagnostics
from ._model import Model
from ._origin import Headings, Origin, Quantity, settings_of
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
        (name, _, _), _ = self._origin.project.texts()
        return f"<twtl.Mission {name!r} with the specs {list(self.specs)}>"


def load(
    path: str | os.PathLike[str],
    *,
    numbers: Mapping[str, Quantity] | None = None,
    step: Quantity | None = None,
    columns: Headings | None = None,
) -> Mission:
    """Read a mission file. One with errors raises `InputError`.

    `numbers` gives its named numbers other values, as in `{"Shift": 50}` or `{"Shift": "2min"}`.
    `step`, such as `"0.5 s"` or a `timedelta`, replaces its own, and is the period at which logs
    are sampled. `columns`, such as `{"time": "stamp in us"}`, wins over its `column` items.
    """
    settings = settings_of(numbers, step)
    return Mission(Origin(_native.Project.open(path, settings), settings, columns))


def check(path: str | os.PathLike[str], *, max_states: int | None = None) -> list[Diagnostic]:
    """Like `Mission.check`, for a mission that may have errors."""
    return parse_diagnostics(_native.Project.open(path, ([], None)).check(max_states))
