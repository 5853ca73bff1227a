"""What a mission was made of, so that a pickle can make it again."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

from . import _native

Settings: TypeAlias = tuple[list[str], str | None]


def settings_of(numbers: Mapping[str, float | str] | None, step: float | str | None) -> Settings:
    """As `--set` and `--step` take them."""
    named = [f"{name}={value}" for name, value in (numbers or {}).items()]
    return named, None if step is None else str(step)


class Origin:
    """A native project that pickles as its texts, and so needs no file in another process."""

    def __init__(
        self, project: _native.Project, settings: Settings, formula: str | None = None
    ) -> None:
        self.project = project
        self.settings = settings
        self.formula = formula

    @classmethod
    def of_formula(cls, formula: str, settings: Settings) -> Origin:
        return cls(_native.Project.of_formula(formula, settings), settings, formula)

    @classmethod
    def of_texts(
        cls, mission: tuple[str, str], files: dict[str, tuple[str, str]], settings: Settings
    ) -> Origin:
        return cls(_native.Project.restore(mission, files, settings), settings)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.formula is not None:
            return Origin.of_formula, (self.formula, self.settings)
        return Origin.of_texts, (*self.project.texts(), self.settings)
