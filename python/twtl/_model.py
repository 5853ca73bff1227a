"""Transition systems."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

from . import _native
from ._graphs import Graph, name_of, of_networkx
from ._origin import File, Origin
from ._transitions import Labels, of_transitions


class Outcome(NamedTuple):
    """One way in which an action can turn out."""

    to: Any
    chance: float
    duration: int


class Model:
    """States, the propositions that hold in each, and edges that take whole steps.

    A state is given by its name, a cell also as `(column, row)`, and a state of a networkx graph as
    its node. States in a reply are of the same kind as the one that was asked about.
    """

    def __init__(self) -> None:
        raise TypeError("use Model.load, parse, from_networkx or from_transitions")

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

        The edges of an action have one `control`, and each its `prob`. `init` is a node, a list or
        set of them, or a dict of their chances; without it `graph.graph["init"]` counts. A dict
        with other values, or with only 0 and 1, starts in any of its keys.
        """
        return cls._of_graph(*of_networkx(graph, init), waiting)._warned()

    @classmethod
    def from_transitions(
        cls, table: Any, labels: Labels, init: Any = None, *, waiting: bool = False
    ) -> Model:
        """Copy Gymnasium's `env.P`, where `table[state][action]` lists `(chance, to, ...)`.

        `labels` maps a state to its proposition or propositions, or is a function that does.
        `init` is as for `from_networkx`, or an array such as `env.initial_state_distrib`. Rewards
        and `terminated` are not read, so a run goes on wherever the table has actions.
        """
        return cls._of_graph(*of_transitions(table, labels, init), waiting)._warned()

    @classmethod
    def _of_text(cls, file: File, start: str | None, waiting: bool) -> Model:
        labelled = _native.LabelledModel.parse(file, start, waiting)
        return cls._of(labelled, {}, (cls._of_text, (file, start, waiting)))

    @classmethod
    def _of_graph(cls, graph: Graph, nodes: dict[str, Hashable], waiting: bool) -> Model:
        labelled = _native.LabelledModel.of_graph(graph, waiting)
        # The library keeps the order of the states, but has the last word on their names.
        names = labelled.states()
        if len(names) != len(nodes):
            raise ValueError("two states have the same name, but for a no-break space")
        by_name = dict(zip(names, nodes.values(), strict=True))
        return cls._of(labelled, by_name, (cls._of_graph, (graph, nodes, waiting)))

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

    def actions(self, state: Hashable) -> list[Any]:
        """What can be done in a state: directions on a grid, or else the edges' `control`s.

        An edge with neither `control` nor `prob` is an action that is named like its end.
        """
        return [self._action(name) for name, _ in self._labelled.actions(self._name(state))]

    def outcomes(self, state: Hashable, action: Hashable) -> list[Outcome]:
        """How an action can turn out, the intended way first. An unknown one is a `KeyError`."""
        actions = dict(self._labelled.actions(self._name(state)))
        if name_of(action) not in actions:
            raise KeyError(f"the state {state!r} has no action {action!r}, only {list(actions)}")
        outcomes = actions[name_of(action)]
        ends = self._like(state, (name for name, _, _ in outcomes))
        return [Outcome(end, it[1], it[2]) for end, it in zip(ends, outcomes, strict=True)]

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` of `states`, with the attributes that `from_networkx` reads."""
        import networkx

        chances, states = self._labelled.start_chances(), self.states
        init = self.initial if chances is None else dict(zip(self.initial, chances, strict=True))
        graph = networkx.MultiDiGraph(init=init)
        for state in states:
            position, numbers = self._labelled.numbers(self._name(state))
            placed = {"position": tuple(position)} if position else {}
            graph.add_nodes_from([(state, {**numbers, **placed, "prop": set(self.labels(state))})])
        # Of parallel edges with one duration, a plan takes the cheapest.
        edges = sorted(self._labelled.edges(), reverse=True)
        costs = {(states[a], states[b], duration): cost for a, b, duration, cost in edges}
        has_chances = self._labelled.has_chances()
        for state in states:
            for action, outcomes in self._labelled.actions(self._name(state)):
                for name, chance, duration in outcomes:
                    to = self._nodes.get(name, name)
                    data = {"duration": duration, "cost": costs.get((state, to, duration), 0.0)}
                    drawn = {"control": self._action(action), "prob": chance} if has_chances else {}
                    graph.add_edge(state, to, **data, **drawn)
        return graph

    def _action(self, name: str) -> Any:
        return _numbers_in(name) if self._nodes else name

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
