"""A networkx graph as the node-link JSON that the library reads."""

from __future__ import annotations

import json
import math
import numbers
import re
from collections.abc import Hashable, Mapping, Set
from typing import Any

_DEEPEST_ATTRIBUTE = 8
# The reader of files takes a no-break space or a curly quote for its plain kind, unless escaped.
_ESCAPED = re.compile(r"[^\w\x20-\x7e\U00010000-\U0010ffff]")


def name_of(node: object) -> str:
    """The name of a state: `(3, 4)` for a tuple, whatever kind of integers it holds."""
    if isinstance(node, tuple | list):
        return f"({', '.join(map(name_of, node))})"
    return str(node)


def _plain(value: Any, depth: int = 0) -> Any:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(value)
    if depth < _DEEPEST_ATTRIBUTE:
        if hasattr(value, "tolist"):
            return _plain(value.tolist(), depth + 1)
        if isinstance(value, Mapping):
            return {name_of(key): _plain(item, depth + 1) for key, item in value.items()}
        if isinstance(value, Set):
            return sorted((_plain(item, depth + 1) for item in value), key=str)
        if isinstance(value, tuple | list):
            return [_plain(item, depth + 1) for item in value]
    return str(value)


def _dumped(row: dict[str, Any]) -> str:
    return _ESCAPED.sub(lambda it: f"\\u{ord(it[0]):04x}", json.dumps(row, ensure_ascii=False))


def node_link(graph: Any, init: Any) -> tuple[str, dict[str, Hashable]]:
    """The text, with a line for each node and edge, and the nodes by their names in it."""
    nodes: dict[str, Hashable] = {}
    for node in graph:
        if nodes.setdefault(name_of(node), node) != node:
            raise ValueError(f"the nodes {nodes[name_of(node)]!r} and {node!r} have the same name")
    if not nodes:
        raise ValueError("the graph has no nodes")
    if init is None:
        init = graph.graph.get("init", [])
    is_one = init in graph or not isinstance(init, list | Set | Mapping)
    header = {
        "directed": graph.is_directed(),
        "multigraph": graph.is_multigraph(),
        "graph": {"name": str(graph.name), "init": list(map(name_of, [init] if is_one else init))},
    }
    states = [{**_plain(data), "id": name_of(node)} for node, data in graph.nodes(data=True)]
    edges = [
        {**_plain(data), "source": name_of(start), "target": name_of(end), "key": key}
        for key, (start, end, data) in enumerate(graph.edges(data=True))
    ]

    def lines(rows: list[dict[str, Any]]) -> str:
        return ",\n".join(map(_dumped, rows))

    opening = _dumped(header)[:-1]
    return f'{opening},\n"nodes": [\n{lines(states)}\n],\n"edges": [\n{lines(edges)}\n]}}\n', nodes
