"""Gymnasium's table of transitions, `env.P`, as a graph."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ._graphs import Attributes, Graph, name_of, starts

Labels: TypeAlias = Mapping[Any, str | Iterable[str]] | Callable[[Any], str | Iterable[str] | None]


def _entries(table: Mapping[Any, Any] | Sequence[Any]) -> Iterable[tuple[Any, Any]]:
    return table.items() if isinstance(table, Mapping) else enumerate(table)


def of_transitions(table: Any, labels: Labels, init: Any) -> tuple[Graph, dict[str, Hashable]]:
    """The graph, and its states by their names."""
    index = {state: at for at, (state, _) in enumerate(_entries(table))}
    nodes = {name_of(state): state for state in index}
    if not nodes or len(nodes) < len(index):
        raise ValueError("the table needs at least one state, and no two with the same name")

    def place_of(state: Hashable, user: str) -> int:
        if state not in index:
            raise ValueError(f"{user} names the state {state!r}, which the table does not have")
        return index[state]

    if isinstance(labels, Mapping):
        for state in labels:
            place_of(state, "`labels`")
    states: list[tuple[str, Attributes]] = []
    for name, state in nodes.items():
        held = labels.get(state) if isinstance(labels, Mapping) else labels(state)
        names = [held] if isinstance(held, str) else sorted(map(str, held or ()))
        states.append((name, {"prop": [str(label) for label in names if label]}))
    edges: list[tuple[int, int, Attributes]] = [
        (index[state], place_of(to, "an outcome"), {"control": name_of(action), "prob": float(p)})
        for state, actions in _entries(table)
        for action, outcomes in _entries(actions)
        for p, to, *_ in outcomes
    ]
    chances: list[float] | None
    if getattr(init, "ndim", 0) > 0:
        # As `initial_state_distrib` is.
        by_state = dict(zip(index, map(float, init), strict=True))
        initial, chances = list(by_state), list(by_state.values())
    else:
        initial, chances = starts(init, index)
    is_directed = True
    return Graph("", is_directed, states, edges, list(map(name_of, initial)), chances), nodes
