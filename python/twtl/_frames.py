"""A pandas DataFrame as columns, which the library fetches as it needs them."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection, Hashable
from typing import Any

_STEP_HEADINGS = ("time", "step", "t", "timestamp")


class Columns:
    """Its own columns in order, then the levels of its index that have a name or hold times.

    `read` are the names that the spec reads, and `trace` is the heading that tells words apart.
    With `label`, every word has that label.
    """

    clock: int | None = None
    """The column that an index of times has become."""

    def __init__(self, frame: Any, read: Collection[str], trace: str, label: str | None) -> None:
        import pandas

        self.rows = len(frame)
        self._columns: list[tuple[str, Callable[[], Any]]] = [
            (_heading(name), functools.partial(frame.iloc.__getitem__, (slice(None), at)))
            for at, name in enumerate(frame.columns)
        ]
        self._traces: Callable[[], Any] | None = None
        self._add_levels(frame.index)
        if trace in self.headings:
            self._traces = self._columns[self.headings.index(trace)][1]
        elif levels := _episode_levels(frame.index, read):
            others = [level for level in range(frame.index.nlevels) if level not in levels]
            episodes = frame.index.droplevel(others)
            codes, keys = episodes.factorize()
            names = pandas.Categorical.from_codes(codes, [str(key) for key in keys.tolist()])
            self._traces = lambda: keys
            self._columns.append(("trace", lambda: pandas.Series(names)))
        if label is not None:
            labels = ("label", lambda: pandas.Series(label, range(self.rows), "category"))
            if "label" in self.headings:
                self._columns[self.headings.index("label")] = labels
            else:
                self._columns.append(labels)

    @property
    def headings(self) -> list[str]:
        return [heading for heading, _ in self._columns]

    def _add_levels(self, index: Any) -> None:
        for level, name in enumerate(index.names):
            is_clock = _holds_times(index, level) and "time" not in self.headings
            heading = None if name is None else _heading(name)
            if is_clock and self.clock is None:
                self.clock = len(self._columns)
                heading = "time" if heading is None or heading in self.headings else heading
            if heading is not None and heading not in self.headings:
                self._columns.append((heading, functools.partial(_level, index, level)))

    def traces(self) -> list[Hashable]:
        """The values that name its words, in the order of their first rows."""
        return [] if self._traces is None else list(self._traces().dropna().unique().tolist())

    def piece(self, column: int, start: int, stop: int) -> tuple[str, bytes, list[Any]]:
        """The kind of some rows and their bytes. Those of `codes` are indices into the list."""
        heading, whole = self._columns[column]
        values = whole()
        self._columns[column] = (heading, lambda: values)
        return _encoded(values.iloc[start:stop])


def _heading(name: object) -> str:
    return ".".join(filter(None, map(str, name))) if isinstance(name, tuple) else str(name)


def _level(index: Any, level: int) -> Any:
    import pandas

    return pandas.Series(index.get_level_values(level))


def _holds_times(index: Any, level: int) -> bool:
    return (index.levels[level] if hasattr(index, "levels") else index).dtype.kind in "mM"


def _episode_levels(index: Any, read: Collection[str]) -> list[int]:
    """Of a MultiIndex, all but the level that runs along a word and those that the spec reads."""
    levels = range(index.nlevels)
    times = [level for level in levels if _holds_times(index, level)]
    steps = [level for level in levels if str(index.names[level]).lower() in _STEP_HEADINGS]
    along = [*times[-1:], *steps] or [levels[-1]]
    found = [it for it in levels if it not in along and index.names[it] not in read]
    # `set_index("time", append=True)` leaves the numbers of the rows in a level without a name.
    if found and (times or steps):
        is_row_number = not index.droplevel([it for it in levels if it not in found]).has_duplicates
        if is_row_number and index.names[found[-1]] is None:
            found.pop()
    return found


def _encoded(values: Any) -> tuple[str, bytes, list[Any]]:
    import numpy
    import pandas

    if isinstance(values.dtype, pandas.CategoricalDtype):
        inner = values.dtype.categories.dtype
        values = values.astype(inner) if inner.kind in "fmM" else values
    kind, size = values.dtype.kind, getattr(values.dtype, "itemsize", 8)
    if kind in "mM":
        times = (pandas.DatetimeIndex if kind == "M" else pandas.TimedeltaIndex)(values)
        times = times.as_unit("ns") if hasattr(times, "as_unit") else times
        return "date" if kind == "M" else "duration", times.asi8.tobytes(), []
    if kind == "f":
        if size == 2:
            values = pandas.Series(values.to_numpy().astype(str).astype(float))
        name = "float32" if size == 4 else "float64"
        return name, values.to_numpy(name, na_value=numpy.nan).tobytes(), []
    if (kind in "bi" or (kind == "u" and size < 8)) and not values.hasnans:
        name = "bool" if kind == "b" else "int64"
        return name, values.to_numpy(name).tobytes(), []
    try:
        codes, distinct = pandas.factorize(values.array)
    except TypeError:
        # Lists and the like cannot be hashed.
        codes, distinct = numpy.arange(len(values)), values.array
    return "codes", codes.astype("int64").tobytes(), list(distinct)
