"""Probabilities and policies, beside Storm and in Gymnasium."""

import doctest
import math
import pickle
import random
import re
import runpy
import subprocess
import sys
from collections import Counter

import gymnasium as gym
import networkx
import pytest
import stormpy
from gymnasium.utils.env_checker import check_env
from support import ROOT

import twtl

Shield = runpy.run_path(str(ROOT / "examples/slippery-grid/shield.py"))["Shield"]

LEDGE = "!Grid\nslip: 0.2\ninit: S\nlegend: {X: X}\nmap: |\n  XXXX\n  S..G\n  XXXX\n"
FORMULAS = [
    "[H^1 A]^[0, 7] * [B]^[1, 6] while !X",
    "[A]^[0, 8] & [H^1 B]^[2, 9]",
    "([A]^[0, 2] | [B]^[0, 6]) * [H^1 !A]^[0, 3]",
    "[A * [B]^[0, 3]]^[0, 9] while !X during [2, 5]",
    "![X]^[0, 4] * [A | B]^[0, 5] within 8",
]


def random_floor(rng):
    cells = rng.sample("SABX#...........", 16)
    rows = "".join(f"  {''.join(cells[at : at + 4])}\n" for at in range(0, 16, 4))
    slip = {side: rng.choice([0, 0.05, 0.2]) for side in ("left", "right", "stay")}
    header = f"!Grid\nslip: {slip}\ndiagonal: {rng.random() < 0.3}\ninit: S\n"
    return twtl.Model.parse(f"{header}map: |\n{rows}")


def with_storm(spec, model, direction, path):
    """Storm's value of each pair in the product with the minimal DFA."""
    product = spec.product(model)
    number = {pair: at for at, pair in enumerate([None, "done", *product.pairs()])}

    def chances(pair, action):
        ends = Counter()
        for to, chance, _ in model.outcomes(pair[0], action):
            ends[number.get((to, product.step(*pair, to)), 0)] += chance
        return ends

    lines, count = [], 0
    for pair, at in number.items():
        if at < 2:
            choices = [{at: 1}]
        elif pair[1] in product.automaton.accepting:
            choices = [{1: 1}]
        else:
            choices = [chances(pair, action) for action in model.actions(pair[0])]
        lines.append(f"state {at} init{' done' * (at == 1)}")
        for action, ends in enumerate(choices):
            lines += [f"\taction {action}", *(f"\t\t{end} : {ends[end]}" for end in sorted(ends))]
        count += len(choices)
    header = f"@type: MDP\n@parameters\n\n@reward_models\n\n@nr_states\n{len(number)}\n"
    path.write_text(f"{header}@nr_choices\n{count}\n@model\n" + "\n".join(lines) + "\n")
    question = stormpy.parse_properties(f'P{direction}=? [F "done"]')[0]
    values = stormpy.model_checking(stormpy.build_model_from_drn(str(path)), question)
    return {pair: values.get_value(at) for pair, at in number.items() if at >= 2}


@pytest.mark.parametrize("seed", range(30))
def test_storm_agrees_on_every_pair(seed, tmp_path):
    model, formula = random_floor(random.Random(seed)), FORMULAS[seed % len(FORMULAS)]
    (tmp_path / "m.twtl").write_text(f"spec max = {formula}\nassert min = {formula}\n")
    for direction, spec in twtl.load(tmp_path / "m.twtl").specs.items():
        expected = with_storm(spec, model, direction, tmp_path / "product.drn")
        policy = spec.policy(model)
        start = (model.initial[0], policy.start(model.initial[0]))
        assert spec.probability(model).probability == pytest.approx(
            expected.get(start, 0), abs=1e-9
        )
        for pair, value in expected.items():
            assert policy.value(*pair) == pytest.approx(value, abs=1e-9)


def test_the_answer_has_the_fields_the_report_and_the_pictures():
    spec, model = twtl.Spec("[G]^[0, 3] while !X"), twtl.Model.parse(LEDGE)
    found = spec.probability(model, require="90%")
    assert (found.probability, found.required, found.relaxation) == (
        pytest.approx(0.512),
        0.9,
        None,
    )
    assert "no deadline is enough" in str(found)
    assert "Chance against deadlines" in found.to_svg()
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, str(copy)) == (found, str(found))
    assert twtl.Spec("[G]^[0, 3]").probability(model, require=0.6).relaxation > 0
    with pytest.raises(ValueError, match="needs its `%`"):
        spec.probability(model, require=95)


def test_a_policy_answers_for_any_pair():
    policy = twtl.Spec("[G]^[0, 4] while !X").policy(twtl.Model.parse(LEDGE))
    policy = pickle.loads(pickle.dumps(policy))
    q = policy.start((0, 1))
    values = {"stay": 0.512, "east": 0.512, "south": 0.1152, "north": 0.1152}
    assert policy.action_values((0, 1), q) == pytest.approx(values)
    assert policy.action((0, 1), q) == "east"
    assert policy.safe_actions((0, 1), q, 0.512) == ["stay", "east"]
    assert policy.step((0, 1), q, (0, 0)) is None
    assert (policy.value((0, 0), None), policy.action((0, 0), None)) == (0, None)
    assert policy.value((3, 1), policy.step((2, 1), q, (3, 1))) == 1
    with pytest.raises(ValueError, match="from 0 to 1"):
        policy.safe_actions((0, 1), q, 90)


def test_a_model_keeps_its_chances_through_networkx():
    graph = networkx.MultiDiGraph(init={"a": 0.25, "b": 0.75})
    graph.add_node("c", prop={"C"}, position=(1, 2), load=3)
    graph.add_edge("a", "c", control=1, prob=0.5, duration=2, cost=7)
    graph.add_edge("a", "a", control=1, prob=0.5)
    graph.add_edge("b", "b")
    model = twtl.Model.from_networkx(graph)
    for each in (model, twtl.Model.from_networkx(model.to_networkx())):
        assert (each.actions("a"), each.actions("b")) == ([1], ["b"])
        assert each.outcomes("a", 1) == [("c", 0.5, 2), ("a", 0.5, 1)]
        assert twtl.Spec("[C & load > 2 & y > 1]^[0, 3]").probability(each).probability == 0.1875
        assert twtl.Spec("[C]^[0, 3]").synthesize(each).travel == 7
    with pytest.raises(KeyError, match="no action 2"):
        model.outcomes("a", 2)


@pytest.mark.parametrize("values", [(1, 0), (1.0, 0.0), (0, 0), (0.5, 3), (0.5, None), (1, 1)])
def test_a_dict_without_chances_starts_in_each_of_its_keys(values):
    graph = networkx.DiGraph([("a", "b"), ("b", "a")])
    model = twtl.Model.from_networkx(graph, dict(zip("ab", values, strict=True)))
    assert model.to_networkx().graph["init"] == ["a", "b"]


def test_a_table_with_a_fault_says_which():
    table = {0: {0: [(0.5, 1), (0.4, 0)]}, 1: {}}
    with pytest.raises(ValueError, match="`labels` names the state 'G'"):
        twtl.Model.from_transitions(table, {"G": 1}, 0)
    with pytest.warns(twtl.TwtlWarning, match=r"add up to 0\.9"):
        model = twtl.Model.from_transitions(table, {1: "G"}, 0)
    with pytest.raises(twtl.InputError, match="the action `0` in the state `0`"):
        twtl.Spec("[G]^[0, 3]").policy(model)


@pytest.fixture
def lake():
    env = gym.make("FrozenLake-v1")
    inner = env.unwrapped
    model = twtl.Model.from_transitions(
        inner.P, lambda state: inner.desc.flat[state].decode(), inner.initial_state_distrib
    )
    return env, twtl.Spec("[G]^[0, 40] while !H").policy(model)


def test_following_the_policy_in_gymnasium_gives_its_probability(lake):
    (inner, policy), episodes, successes = lake, 1000, 0
    env = Shield(inner, policy, 0.5)
    env.reset(seed=0)
    for _ in range(episodes):
        (state, q), _ = env.reset()
        is_over = False
        while not is_over:
            action = policy.action(state, q)
            assert env.action_masks()[action]
            (state, q), reward, is_over, _, _ = env.step(action)
        successes += reward
    deviation = math.sqrt(policy.probability * (1 - policy.probability) / episodes)
    assert abs(successes / episodes - policy.probability) < 4 * deviation < 0.07


@pytest.mark.filterwarnings("ignore:.*different from the unwrapped")
def test_the_shield_is_a_valid_environment(lake):
    env = Shield(*lake, 0.5)
    check_env(env, skip_render_check=True, skip_close_check=True)
    assert env.observation_space.contains(env.reset()[0])


def test_the_examples_agent_does_better_behind_its_shield():
    agent = ROOT / "examples/slippery-grid/agent.py"
    done = subprocess.run([sys.executable, agent], capture_output=True, text=True, check=True)
    unshielded, *_, shielded = map(int, re.findall(r"(\d+) of 500", done.stdout))
    assert unshielded + 100 < shielded


@pytest.mark.parametrize("name", ["probability.md", "safe-learning.md"])
def test_the_pages_examples(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / name).read_text()
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(session, {}, name, None, 0)
    assert tuple(doctest.DocTestRunner().run(examples)) == (0, page.count("\n>>> "))
