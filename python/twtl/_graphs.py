"""A networkx graph as plain values, which the library reads and a pickle keeps."""

from __future__ import annotations

import numbers
from collections.abc import Container, Hashable, Mapping, Set
from typing import Any, NamedTuple, TypeAlias

_DEEPEST_ATTRIBUTE = 8
_SCALARS = frozenset({type(None), bool, int, float, str})

Attributes: TypeAlias = dict[Any, Any] | None
"""Lists, dicts and Python's own scalars. `None` spares the garbage collector an empty dict."""


class Graph(NamedTuple):
    """What `_native.LabelledModel.of_graph` takes."""

    name: str
    is_directed: bool
    states: list[tuple[str, Attributes]]
    edges: list[tuple[int, int, Attributes]]
    """Their ends are indices into `states`."""
    initial: list[str]
    start_chances: list[float] | None


def name_of(node: object) -> str:
    """The name of a state: `(3, 4)` for a tuple, whatever kind of integers it holds."""
    if isinstance(node, (tuple, list)):
        return f"({', '.join(map(name_of, node))})"
    return str(node)


def _plain(value: Any, depth: int = 0) -> Any:
    if type(value) in _SCALARS:
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        # NumPy prints a narrow float as its shortest decimal.
        return float(str(value) if hasattr(value, "dtype") else value)
    if depth < _DEEPEST_ATTRIBUTE:
        if isinstance(value, Mapping):
            return {name_of(key): _plain(item, depth + 1) for key, item in value.items()}
        if isinstance(value, Set):
            return sorted((_plain(item, depth + 1) for item in value), key=str)
        is_array = hasattr(value, "dtype") and getattr(value, "ndim", 0) > 0
        if is_array or isinstance(value, tuple | list):
            return [_plain(item, depth + 1) for item in value]
        if hasattr(value, "tolist"):
            return _plain(value.tolist(), depth + 1)
    return str(value)


def _attributes(data: Mapping[Any, Any]) -> dict[Any, Any]:
    return {key: _plain(value, 1) for key, value in data.items()}


def of_networkx(graph: Any, init: Any) -> tuple[Graph, dict[str, Hashable]]:
    """The graph, and its nodes by their names."""
    nodes: dict[str, Hashable] = {}
    states = []
    for node, data in graph.nodes(data=True):
        name = name_of(node)
        if name in nodes:
            raise ValueError(f"the nodes {nodes[name]!r} and {node!r} have the same name")
        nodes[name] = node
        states.append((name, _attributes(data) if data else None))
    if not nodes:
        raise ValueError("the graph has no nodes")
    # To networkx `1` and `1.0` are one node, so an edge may spell it in either way.
    index = {node: at for at, node in enumerate(graph)}
    edges = [
        (index[a], index[b], _attributes(data) if data else None)
        for a, b, data in graph.edges(data=True)
    ]
    initial, chances = starts(graph.graph.get("init") if init is None else init, graph)
    names = [states[index[node]][0] if node in graph else name_of(node) for node in initial]
    return Graph(str(graph.name), graph.is_directed(), states, edges, names, chances), nodes


def _is_chance(value: Any) -> bool:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return is_number and 0 <= float(value) <= 1


def starts(init: Any, known: Container[Any]) -> tuple[list[Any], list[float] | None]:
    """The states that `init` names, and their chances if it maps them to any.

    A dict may also be a set of starts whose values mean nothing, so 0 and 1 alone are no chances.
    """
    if init is None:
        return [], None
    if not isinstance(init, list | Set | Mapping) or (isinstance(init, Hashable) and init in known):
        return [init], None
    values = init.values() if isinstance(init, Mapping) else []
    is_by_chance = all(map(_is_chance, values)) and any(0 < value < 1 for value in values)
    return list(init), [float(value) for value in values] if is_by_chance else None
