"""The minimal automaton of a spec."""

from __future__ import annotations

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native

if TYPE_CHECKING:
    from ._spec import Spec


class Edge(NamedTuple):
    """All the steps that lead from one state to another."""

    source: int
    target: int
    guard: str
    """A Boolean formula in mission syntax."""


class Automaton(_native.Machine):
    """A minimal DFA, from `Spec.automaton`. Its states have the numbers of `twtl-lsp automaton`.

    >>> dfa = twtl.Spec("[A]^[0, 1]").automaton()
    >>> dfa.step(dfa.initial, {"A"}) in dfa.accepting
    True
    """

    spec: str
    """The name of its spec."""
    relaxed: bool
    """It has no deadlines, so it accepts late words too."""
    states: range
    initial: int | None
    """The state before step 0, or `None` if no word is accepted."""
    accepting: frozenset[int]
    """The one state in which the formula has finished, unless no word is accepted."""

    _of: tuple[Spec, bool, int | None]

    def __new__(
        cls, spec: Spec, relaxed: bool, max_states: int | None, quiet: bool = False
    ) -> Automaton:
        self = super().__new__(cls, spec._project, relaxed, max_states, quiet)
        count, self.initial, accepting = self._shape()
        self.spec, self.relaxed, self.states = spec.name, relaxed, range(count)
        self.accepting = frozenset(() if accepting is None else (accepting,))
        self._of = (spec, relaxed, max_states)
        return self

    @cached_property
    def _answer(self) -> _native.Answer:
        spec, relaxed, max_states = self._of
        return spec._project.listing(relaxed, max_states)[0]

    def to_dict(self) -> dict[str, Any]:
        """What `automaton --format json` prints."""
        listing: dict[str, Any] = json.loads(self._answer.json())
        return listing

    @property
    def windows(self) -> list[str]:
        """The text of each window, in the order of `tau`."""
        return list(self.to_dict()["windows"])

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """One for each ordered pair of connected states. None leaves the accepting state."""
        return tuple(Edge(it["from"], it["to"], it["guard"]) for it in self.to_dict()["edges"])

    def to_networkx(self) -> Any:
        """A `networkx.DiGraph`.

        Its nodes have `initial`, `accepting` and `windows`, and its edges `guard`.
        """
        import networkx

        listing = self.to_dict()
        graph = networkx.DiGraph(name=self.spec, relaxed=self.relaxed, windows=listing["windows"])
        graph.add_nodes_from((state.pop("id"), state) for state in listing["states"])
        graph.add_edges_from((it.source, it.target, {"guard": it.guard}) for it in self.edges)
        return graph

    def to_dot(self) -> str:
        """A graph for Graphviz."""
        return self._answer.dot() or ""

    def to_svg(self) -> str:
        """A picture, or for a large automaton a note of its size."""
        return self._answer.svg() or ""

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return Automaton, (*self._of, True)

    def __repr__(self) -> str:
        kind = "relaxed " if self.relaxed else ""
        return f"<{kind}twtl.Automaton of {self.spec!r} with {len(self.states)} states>"
