"""Exceptions and warnings. The native half calls the functions here by name."""

from __future__ import annotations

import errno
import json
import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from types import FrameType
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from ._results import Plan


@dataclass(frozen=True)
class Diagnostic:
    """An error, a warning or a remark, with the fields of `check --format json`."""

    file: str
    line: int
    """From 1, like the columns, which count characters."""
    column: int
    end_line: int
    end_column: int
    code: str
    """`twtl-lsp explain CODE` says more."""
    severity: Literal["error", "warning", "info", "hint"]
    message: str
    excerpt: str = field(repr=False)
    """The message with the lines that it is about, as `check` prints it."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.message} [{self.code}]"


class Error(Exception):
    """The base of this package's exceptions."""

    __module__ = "twtl"


class InputError(Error, ValueError):
    """A formula, mission, model or word is wrong, or the question cannot be asked of it.

    `file`, `line`, `column` and `code` are those of the first diagnostic, if there is any.
    """

    __module__ = "twtl"

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        first = diagnostics[0] if diagnostics else None
        self.diagnostics = list(diagnostics)
        self.file = first.file if first else None
        self.line = first.line if first else None
        self.column = first.column if first else None
        self.code = first.code if first else None


class Undecided(Error):
    """A search ran out of its budget, `max_states`, or reached a limit. It is no answer.

    If it was the search for a plan, the attributes say what is known.
    """

    __module__ = "twtl"

    best_found: Plan | None = None
    """The best run that was found. It does the mission, but is not proven best."""
    relaxation_bound: int | None = None
    """It is proven that no run has less relaxation."""
    expensive: str | None = None
    """The part of the mission that most likely made the search expensive."""


class TwtlWarning(UserWarning):
    """An input was probably not meant as it is read, or a part of an answer is missing."""

    __module__ = "twtl"

    def __init__(self, message: str, code: str = "", diagnostic: Diagnostic | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.diagnostic = diagnostic


def parse_diagnostics(rows: str) -> list[Diagnostic]:
    return [Diagnostic(**row) for row in json.loads(rows)]


def input_error(message: str, rows: str) -> InputError:
    found = parse_diagnostics(rows)
    return InputError("\n\n".join(each.excerpt for each in found) or message, found)


def missing_file(name: str) -> FileNotFoundError:
    return FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name)


def warn_of(rows: str) -> None:
    for found in parse_diagnostics(rows):
        _warn(TwtlWarning(str(found), found.code, found))


def warn_of_gap(message: str) -> None:
    _warn(TwtlWarning(message, "undecided"))


def warn_of_misreading(message: str) -> None:
    _warn(TwtlWarning(message, "likely-misread"))


def _warn(warning: TwtlWarning) -> None:
    """Blame the nearest line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
