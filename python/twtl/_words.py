"""The forms that a word has in Python."""

from __future__ import annotations

import itertools
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any, Literal, Protocol, TypeAlias

_MOST_WORDS = 1_000_000


class Frame(Protocol):
    """A pandas DataFrame, with a row for each step."""

    def to_csv(self) -> Any: ...


Step: TypeAlias = Iterable[str] | Mapping[str, bool | float | str | None]
"""The propositions that hold, or a mapping of propositions to truths and of signals to values."""

Word: TypeAlias = Iterable[Step] | str | os.PathLike[str] | Frame
"""Steps; text such as `{} {A}^3`; the path of a trace file; or a DataFrame."""

Nan: TypeAlias = Literal["hold", "missing"] | None


def is_frame(word: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(word, pandas.DataFrame)


def is_steps(word: object) -> bool:
    return type(word) is list or not (isinstance(word, str | os.PathLike) or is_frame(word))


def tell_words_from_steps(items: Any) -> tuple[Iterable[Any], Literal["words", "steps"]]:
    """The same items, and what the first that is not empty shows them to be."""
    rest, seen = iter(items), []
    kind: Literal["words", "steps"] = "steps"
    for item in itertools.islice(rest, _MOST_WORDS):
        seen.append(list(item) if isinstance(item, Iterator) else item)
        if not is_steps(item):
            kind = "words"
            break
        if isinstance(item, Set) or hasattr(item, "keys") or not isinstance(item, Iterable):
            break
        if first := list(itertools.islice(seen[-1], 1)):
            kind = "steps" if isinstance(first[0], str) else "words"
            break
    return itertools.chain(seen, rest), kind
