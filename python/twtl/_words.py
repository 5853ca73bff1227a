"""From the forms that a word has in Python to the texts and files that the library reads."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

if TYPE_CHECKING:
    from ._native import _Log


class Frame(Protocol):
    """A pandas DataFrame, with a row for each step."""

    def to_csv(self) -> Any: ...


Step: TypeAlias = Iterable[str] | Mapping[str, bool | float | str | None]
"""The propositions that hold, or a mapping of propositions to truths and of signals to values."""

Word: TypeAlias = Iterable[Step] | str | os.PathLike[str] | Frame
"""Steps; text such as `{} {A}^3`; the path of a trace file; or a DataFrame."""


def is_frame(word: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(word, pandas.DataFrame)


def as_path(path: Any) -> str:
    return os.fsdecode(path)


def as_log(word: Any, label: str | None = None) -> _Log | None:
    """The trace file that `word` is, if it is a path or a DataFrame with rows."""
    if isinstance(word, os.PathLike):
        return as_path(word)
    if not is_frame(word) or len(word) == 0:
        return None
    if word.index.dtype.kind in "mM" and "time" not in word.columns:
        word = word.reset_index(names="time")
    elif any(name is not None for name in word.index.names):
        kept = [name for name in word.index.names if name not in word.columns]
        word = word.reset_index(level=kept) if kept else word
    durations = [name for name, kind in word.dtypes.items() if kind.kind == "m"]
    word = word.reset_index(drop=True).copy()
    for name in durations:
        word[name] = word[name].dt.total_seconds()
    if label is not None:
        word["label"] = label
    # A table passes over empty rows, but here a row without values is a step all the same.
    return "<DataFrame>", word.to_csv(index_label="_row", lineterminator="\n")
