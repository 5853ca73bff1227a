"""Q-learning on a slippery grid, with and without limiting the moves to the safe ones.

The agent is paid for finishing, and charged for each step. Now and then its wheels spin, and it
stays where it was. The model does not know that, so a safe move is no guarantee.
"""

import random
from collections import defaultdict
from pathlib import Path

import twtl

SLIP, EXPLORE, RATE = 0.1, 0.1, 0.5
EPISODES = 500

mission = twtl.load(Path(__file__).with_name("mission.twtl"))
product = mission.specs["delivery"].product()
model, dfa = product.model, product.automaton


def train(is_shielded: bool) -> int:
    """Return how many episodes satisfied the mission."""
    rng = random.Random(0)
    # The value of a move, for each state of the robot and of the automaton.
    values: dict[tuple[str, int], dict[str, float]] = defaultdict(lambda: defaultdict(float))

    def choices(state: str, q: int | None) -> list[str]:
        if is_shielded:
            return product.safe_moves(state, q)
        return [] if q is None else [to for to, _ in model.moves(state)]

    satisfied = 0
    for _ in range(EPISODES):
        state = model.initial[0]
        q = dfa.step(dfa.initial, model.labels(state))
        while q is not None and q not in dfa.accepting and (moves := choices(state, q)):
            known = values[state, q]
            rng.shuffle(moves)
            move = moves[0] if rng.random() < EXPLORE else max(moves, key=known.__getitem__)
            state = state if rng.random() < SLIP else move
            q = dfa.step(q, model.labels(state))
            if q in dfa.accepting:
                target = 100.0
            elif q is None or not (ahead := choices(state, q)):
                target = -100.0
            else:
                target = max(values[state, q][to] for to in ahead) - 1
            known[move] += RATE * (target - known[move])
        satisfied += q in dfa.accepting
    return satisfied


if __name__ == "__main__":
    start = model.initial[0]
    print(f"Without a slip it takes {product.steps_to_go(start, product.start(start))} steps.")
    print(f"Any move:   {train(is_shielded=False)} of {EPISODES} episodes satisfy the mission.")
    print(f"Safe moves: {train(is_shielded=True)} of {EPISODES} episodes satisfy the mission.")
