"""Transition systems."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any

from . import _native
from ._graphs import Graph, name_of, of_networkx
from ._origin import File, Origin


class Model:
    """States, the propositions that hold in each, and edges that take whole steps.

    A state is given by its name, a cell also as `(column, row)`, and a state of a networkx graph as
    its node. States in a reply are of the same kind as the one that was asked about.
    """

    def __init__(self) -> None:
        raise TypeError("use Model.load, Model.parse or Model.from_networkx")

    _labelled: _native.LabelledModel
    _recipe: tuple[Callable[..., Model], tuple[Any, ...]]
    _nodes: dict[str, Hashable]

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], *, init: Hashable = None, waiting: bool = False
    ) -> Model:
        """Read a model file of any format.

        `init` replaces its initial states, and `waiting` lets a run stay in any state.
        """
        start = None if init is None else name_of(init)
        labelled = _native.LabelledModel.open(path, start, waiting)
        return cls._of(labelled, {}, (cls._of_text, (labelled.file(), start, waiting)))._warned()

    @classmethod
    def parse(cls, text: str, *, init: Hashable = None, waiting: bool = False) -> Model:
        """Like `load`, from the text of such a file."""
        start = None if init is None else name_of(init)
        return cls._of_text(("<model>", text, {}), start, waiting)._warned()

    @classmethod
    def from_networkx(cls, graph: Any, init: Any = None, *, waiting: bool = False) -> Model:
        """Copy a graph whose nodes may have `prop` and `position`, and edges `duration` and `cost`.

        `init` is a node, or a list or set of them; without it `graph.graph["init"]` counts.
        """
        return cls._of_graph(*of_networkx(graph, init), waiting)._warned()

    @classmethod
    def _of_text(cls, file: File, start: str | None, waiting: bool) -> Model:
        labelled = _native.LabelledModel.parse(file, start, waiting)
        return cls._of(labelled, {}, (cls._of_text, (file, start, waiting)))

    @classmethod
    def _of_graph(cls, graph: Graph, nodes: dict[str, Hashable], waiting: bool) -> Model:
        labelled = _native.LabelledModel.of_graph(graph, waiting)
        return cls._of(labelled, nodes, (cls._of_graph, (graph, nodes, waiting)))

    @classmethod
    def _of_mission(cls, origin: Origin) -> Model | None:
        labelled = origin.project.labelled_model()
        return None if labelled is None else cls._of(labelled, {}, (cls._of_mission, (origin,)))

    @classmethod
    def _of(cls, labelled: _native.LabelledModel, nodes: dict[str, Hashable], recipe: Any) -> Model:
        model = cls.__new__(cls)
        model._labelled, model._nodes, model._recipe = labelled, nodes, recipe
        return model

    @cached_property
    def _names(self) -> dict[Hashable, str]:
        return {node: name for name, node in self._nodes.items()}

    def _name(self, state: Hashable) -> str:
        known = self._names.get(state) if self._nodes else None
        return name_of(state) if known is None else known

    def _warned(self) -> Model:
        self._labelled.warn()
        return self

    @cached_property
    def states(self) -> tuple[Any, ...]:
        """The names of all states, or the nodes of a networkx graph."""
        return tuple(self._nodes.get(name, name) for name in self._labelled.states())

    @property
    def initial(self) -> list[Any]:
        """Those of `states` that runs start in."""
        return [self._nodes.get(name, name) for name in self._labelled.initial()]

    @property
    def propositions(self) -> list[str]:
        """Every label of some state, sorted."""
        return sorted(self._labelled.propositions())

    def labels(self, state: Hashable) -> frozenset[str]:
        """The propositions that hold in a state. An unknown state is a `KeyError`."""
        return frozenset(self._labelled.labels(self._name(state)))

    def moves(self, state: Hashable) -> list[tuple[Any, int]]:
        """The end and the duration of each edge that leaves a state."""
        moves = self._labelled.moves(self._name(state))
        ends = self._like(state, (name for name, _ in moves))
        return [(end, duration) for end, (_, duration) in zip(ends, moves, strict=True)]

    def _like(self, asked: object, names: Iterable[str]) -> list[Any]:
        if self._nodes and (not isinstance(asked, str) or asked in self._names):
            return [self._nodes[name] for name in names]
        return list(names) if isinstance(asked, str) else list(map(_numbers_in, names))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe

    def __repr__(self) -> str:
        return f"<twtl.Model {self._labelled.name()!r} of {self._labelled.state_count()} states>"


def _numbers_in(name: str) -> Any:
    """The opposite of `name_of` for an integer or a tuple of them. Any other name stays."""
    try:
        value = tuple(map(int, name[1:-1].split(","))) if name.startswith("(") else int(name)
    except ValueError:
        return name
    return value if name_of(value) == name else name
