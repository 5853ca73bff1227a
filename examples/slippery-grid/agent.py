"""Q-learning on a slippery grid, with and without a shield. It needs `gymnasium`."""

import random
from collections import defaultdict
from pathlib import Path
from typing import Any

import gymnasium as gym
from shield import Pair, Shield

import twtl

ACTIONS = ["stay", "north", "east", "south", "west"]
EXPLORE, RATE, DISCOUNT = 0.1, 0.3, 0.99
EPISODES = 500


class Floor(gym.Env[Any, Any]):
    """A grid model as an environment. A move into a wall stays put."""

    def __init__(self, model: twtl.Model) -> None:
        self.model, self.state = model, model.initial[0]
        self.observation_space = gym.spaces.Discrete(len(model.states))
        self.action_space = gym.spaces.Discrete(len(ACTIONS))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[int, dict[str, Any]]:
        """Put the robot on its start."""
        super().reset(seed=seed)
        self.state = self.model.initial[0]
        return self.model.states.index(self.state), {}

    def step(self, action: int) -> tuple[int, float, bool, bool, dict[str, Any]]:
        """Draw one of the action's outcomes."""
        if ACTIONS[action] in self.model.actions(self.state):
            outcomes = self.model.outcomes(self.state, ACTIONS[action])
            drawn = self.np_random.choice(len(outcomes), p=[it.chance for it in outcomes])
            self.state = outcomes[drawn].to
        return self.model.states.index(self.state), 0.0, False, False, {}


def train(policy: twtl.Policy, at_least: float) -> int:
    """Return how many episodes satisfied the mission while the agent was learning."""
    env = Shield(Floor(policy.model), policy, at_least, policy.model.states, ACTIONS)
    rng = random.Random(0)
    values: dict[Pair, list[float]] = defaultdict(lambda: [0.0] * len(ACTIONS))
    satisfied = 0
    for episode in range(EPISODES):
        pair, _ = env.reset(seed=episode)
        is_over = False
        while not is_over:
            known = values[pair]
            allowed = [action for action, is_safe in enumerate(env.action_masks()) if is_safe]
            rng.shuffle(allowed)
            action = allowed[0] if rng.random() < EXPLORE else max(allowed, key=known.__getitem__)
            pair, reward, is_over, _, _ = env.step(action)
            target = reward if is_over else DISCOUNT * max(values[pair])
            known[action] += RATE * (target - known[action])
        satisfied += reward > 0
    return satisfied


if __name__ == "__main__":
    best = twtl.load(Path(__file__).with_name("mission.twtl")).specs["delivery"].policy()
    print(f"The best policy succeeds with a chance of {best.probability:.1%}.")
    for threshold in (0, 0.5, 0.75):
        print(f"Actions worth {threshold:.0%}: {train(best, threshold)} of {EPISODES} succeed.")
