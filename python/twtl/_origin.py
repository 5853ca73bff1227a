"""What a mission was made of, so that a pickle can make it again."""

from __future__ import annotations

from typing import Any

from . import _native


class Origin:
    """A native project that pickles as its texts, and so needs no file in another process."""

    def __init__(
        self, project: _native.Project, numbers: list[str], formula: str | None = None
    ) -> None:
        self.project = project
        self.numbers = numbers
        self.formula = formula

    @classmethod
    def of_formula(cls, formula: str) -> Origin:
        return cls(_native.Project.of_formula(formula), [], formula)

    @classmethod
    def of_texts(
        cls, mission: tuple[str, str], files: dict[str, tuple[str, str]], numbers: list[str]
    ) -> Origin:
        return cls(_native.Project.restore(mission, files, numbers), numbers)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.formula is not None:
            return Origin.of_formula, (self.formula,)
        return Origin.of_texts, (*self.project.texts(), self.numbers)
