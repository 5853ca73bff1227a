"""What a mission was made of, so that a pickle can make it again."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any, TypeAlias

from . import _native

Quantity: TypeAlias = float | str | timedelta
Headings: TypeAlias = Mapping[str, str | int]
Settings: TypeAlias = tuple[list[str], str | None]
File: TypeAlias = tuple[str, str, dict[str, bytes]]
"""Its name, its text, and for a model the files that it names."""


def _text_of(value: Any) -> str:
    if isinstance(value, timedelta):
        # pandas' kind has nanoseconds too.
        whole = timedelta(value.days, value.seconds, value.microseconds)
        nanoseconds = whole // timedelta(microseconds=1) * 1000 + getattr(value, "nanoseconds", 0)
    elif type(value).__name__ == "timedelta64":
        nanoseconds = int(value.astype("timedelta64[ns]").astype("int64"))
    else:
        return str(value)
    return f"{Decimal(f'{nanoseconds}e-6'):f}".rstrip("0").rstrip(".") + " ms"


def settings_of(numbers: Mapping[str, Quantity] | None, step: Quantity | None) -> Settings:
    """As `--set` and `--step` take them."""
    named = [f"{name}={_text_of(value)}" for name, value in (numbers or {}).items()]
    return named, None if step is None else _text_of(step)


def with_columns(project: _native.Project, columns: Headings | None) -> _native.Project:
    """A number counts the columns, and a string is a heading even if it has only digits."""
    if not columns:
        return project
    sources = [
        (name, f'"{source}"' if isinstance(source, str) and source.isdigit() else str(source))
        for name, source in columns.items()
    ]
    return project.with_columns(sources)


class Origin:
    """A native project that pickles as its texts, and so needs no file in another process."""

    def __init__(
        self,
        project: _native.Project,
        settings: Settings,
        columns: Headings | None,
        formula: str | None = None,
    ) -> None:
        self.project = with_columns(project, columns)
        self.settings = settings
        self.columns = dict(columns or {})
        self.formula = formula

    @classmethod
    def of_formula(
        cls, formula: str, settings: Settings, columns: Headings | None = None
    ) -> Origin:
        return cls(_native.Project.of_formula(formula, settings), settings, columns, formula)

    @classmethod
    def of_texts(
        cls,
        mission: File,
        files: dict[str, File],
        settings: Settings,
        columns: Headings | None = None,
    ) -> Origin:
        return cls(_native.Project.restore(mission, files, settings), settings, columns)

    @property
    def step(self) -> str | None:
        """What `step=` was given."""
        return self.settings[1]

    def content(self) -> Hashable:
        """All that may decide an answer besides a spec's formula and step, without any path."""
        columns = frozenset(self.columns.items())
        if self.formula is not None:
            return columns
        (_, mission, _), files = self.project.texts()
        texts = frozenset(
            (path, text, *sorted(linked.items())) for path, (_, text, linked) in files.items()
        )
        return columns, mission, texts, frozenset(self.settings[0])

    def __reduce__(self) -> tuple[Any, ...]:
        if self.formula is not None:
            return Origin.of_formula, (self.formula, self.settings, self.columns)
        return Origin.of_texts, (*self.project.texts(), self.settings, self.columns)
