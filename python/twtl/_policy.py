"""What to do, and how likely the mission then is, when actions can go wrong."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._automaton import Automaton
from ._model import Model

if TYPE_CHECKING:
    from ._spec import Spec


class Policy:
    """The best policy for a spec, or the worst for an assert. It comes from `Spec.policy`.

    In a pair, `q` is the automaton's state after reading the label of `state`. Any pair may be
    asked, whether or not a run reaches it, and `q` may be `None`, where the mission has failed.
    """

    model: Model
    probability: float
    """The chance of the whole mission under this policy."""

    def __init__(
        self,
        spec: Spec,
        model: Model | None,
        worst_case: bool,
        max_states: int | None,
        quiet: bool = False,
    ) -> None:
        self._native = _native.Policy(spec._on(model), worst_case, max_states, quiet)
        used = model or Model._of_mission(spec._origin)
        assert used is not None
        self.model, self.probability = used, self._native.probability()
        self._of = (spec, model, worst_case, max_states)

    @cached_property
    def automaton(self) -> Automaton:
        """The spec's automaton, whose states `q` names."""
        spec, _, _, max_states = self._of
        return Automaton(spec, relaxed=False, max_states=max_states, quiet=True)

    def start(self, state: Hashable) -> int | None:
        """`q` on step 0 of a run that begins in `state`."""
        return self._native.start(self.model._name(state))

    def step(
        self, state: Hashable, q: int | None, to: Hashable, duration: int | None = None
    ) -> int | None:
        """`q` on arriving in `to`, with the steps in transit and the numbers of `to` read.

        Give the `duration` of the move if edges of several durations lead there. Otherwise the
        best of them counts, and one of the policy's own action first. Without any edge, the move
        took one step.
        """
        if duration is not None and duration < 1:
            raise ValueError(f"a move takes at least 1 step, not {duration}")
        return self._native.step(self.model._name(state), q, self.model._name(to), duration)

    def value(self, state: Hashable, q: int | None) -> float:
        """The chance of finishing from a pair."""
        return self._native.value(self.model._name(state), q)

    def action(self, state: Hashable, q: int | None) -> Any:
        """The action to take: of the best ones, that which finishes soonest on average.

        It is `None` once the mission has finished or failed, and in a dead end.
        """
        name = self._native.action(self.model._name(state), q)
        return None if name is None else self.model._action(name)

    def action_values(self, state: Hashable, q: int | None) -> dict[Any, float]:
        """For each action, the chance of finishing if it is taken now and the policy afterwards."""
        values = self._native.action_values(self.model._name(state), q)
        return {self.model._action(name): value for name, value in values}

    def safe_actions(self, state: Hashable, q: int | None, at_least: float) -> list[Any]:
        """The actions whose value is `at_least`, which is a chance from 0 to 1.

        An agent that keeps to these can still fail more often than that, by taking one allowed
        risk after another. Only `at_least=1` makes the mission certain.
        """
        if not 0 <= at_least <= 1:
            raise ValueError(f"`at_least` is a chance from 0 to 1, not {at_least}")
        names = self._native.safe_actions(self.model._name(state), q, at_least)
        return list(map(self.model._action, names))

    def __reduce__(self) -> tuple[Any, ...]:
        return Policy, (*self._of, True)

    def __repr__(self) -> str:
        return f"<twtl.Policy for {self._of[0]!r} with probability {self.probability!r}>"
