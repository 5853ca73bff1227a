"""An automaton beside a model."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from . import _native
from ._automaton import Automaton
from ._model import Model

if TYPE_CHECKING:
    from ._spec import Spec


class Product:
    """The distance to acceptance from every pair of states. It comes from `Spec.product`.

    In a pair, `q` is the automaton's state after reading the label of `state`. Any pair may be
    asked, whether or not a run reaches it, and `q` may be `None`.
    """

    automaton: Automaton
    model: Model

    def __init__(
        self,
        spec: Spec,
        model: Model | None,
        relaxed: bool,
        max_states: int | None,
        quiet: bool = False,
    ) -> None:
        self.automaton = Automaton(spec, relaxed, max_states, quiet=True)
        self._native = _native.Product(spec._on(model), self.automaton, max_states, quiet)
        used = model or Model._of_mission(spec._origin)
        assert used is not None
        self.model = used
        self._of = (spec, model, relaxed, max_states)

    def start(self, state: Hashable) -> int | None:
        """`q` on step 0 of a run that begins in `state`."""
        return self._native.start(self.model._name(state))

    def step(self, state: Hashable, q: int | None, to: Hashable) -> int | None:
        """`q` on arriving in `to`, with the steps in transit and the numbers of `to` read.

        Of several edges, the one that accepts soonest counts. Without any, the move took one step.
        """
        return self._native.step(self.model._name(state), q, self.model._name(to))

    def steps_to_go(self, state: Hashable, q: int | None) -> int | None:
        """The fewest steps to acceptance, or `None` if there is no way."""
        return self._native.steps_to_go(self.model._name(state), q)

    def safe_moves(self, state: Hashable, q: int | None) -> list[Any]:
        """The next states from which it can still accept, in the order of the model's edges."""
        return self.model._like(state, self._native.safe_moves(self.model._name(state), q))

    def pairs(self) -> list[tuple[Any, int]]:
        """Each `(state, q)` that runs reach, from the initial states or else from all."""
        model = self.model
        pairs = self._native.pairs(list(map(model._name, model.initial or model.states)))
        return [(model._nodes.get(name, name), q) for name, q in pairs]

    def __reduce__(self) -> tuple[Any, ...]:
        return Product, (*self._of, True)

    def __repr__(self) -> str:
        return f"<twtl.Product of {self.automaton!r} and {self.model!r}>"
