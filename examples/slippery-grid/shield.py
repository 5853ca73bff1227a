"""A Gymnasium wrapper that rewards a mission, and masks the actions that put it at risk."""

from collections.abc import Hashable, Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

import twtl

Pair = tuple[int, int]


class Shield(gym.Wrapper[Any, Any, Any, Any]):
    """Adds the automaton's state to each observation, and pays 1 when the mission finishes.

    The environment numbers its states and actions. `states` and `actions` are what the policy's
    model calls them; a model from `Model.from_transitions` uses the same numbers.

    The mask allows the actions after which the best policy would still succeed with a chance of
    `at_least`. That is no promise about the agent, which may take such a risk on every step.
    """

    def __init__(
        self,
        env: gym.Env[Any, Any],
        policy: twtl.Policy,
        at_least: float,
        states: Sequence[Hashable] | None = None,
        actions: Sequence[Hashable] | None = None,
    ) -> None:
        super().__init__(env)
        observed, offered = env.observation_space, env.action_space
        if not (
            isinstance(observed, gym.spaces.Discrete) and isinstance(offered, gym.spaces.Discrete)
        ):
            raise TypeError("a shield needs discrete observations and actions")
        self.policy, self.at_least = policy, at_least
        self.states = states or range(observed.n)
        self.actions = actions or range(offered.n)
        # One more than the automaton has, for a mission that has failed.
        self.failed = len(policy.automaton.states)
        self.observation_space = gym.spaces.Tuple((observed, gym.spaces.Discrete(self.failed + 1)))
        self.state: Hashable = None
        self.q: int | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Pair, dict[str, Any]]:
        """Start a run, and read its step 0."""
        observation, info = self.env.reset(seed=seed, options=options)
        self.state = self.states[observation]
        self.q = self.policy.start(self.state)
        return self._pair(observation), info

    def step(self, action: int) -> tuple[Pair, float, bool, bool, dict[str, Any]]:
        """The episode ends once the mission has finished, or has no chance left."""
        observation, _, terminated, truncated, info = self.env.step(action)
        to = self.states[observation]
        self.state, self.q = to, self.policy.step(self.state, self.q, to)
        is_done = self.q in self.policy.automaton.accepting
        is_over = terminated or is_done or self.policy.value(self.state, self.q) == 0
        return self._pair(observation), float(is_done), is_over, truncated, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Which actions are allowed now. Where none is safe enough, it is the policy's own."""
        safe = self.policy.safe_actions(self.state, self.q, self.at_least)
        allowed = safe or [self.policy.action(self.state, self.q)]
        return np.array([action in allowed for action in self.actions])

    def _pair(self, observation: int) -> Pair:
        return observation, self.failed if self.q is None else self.q
