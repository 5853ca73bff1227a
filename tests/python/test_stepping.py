"""Automata, monitors and products."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from types import MappingProxyType

import numpy as np
import pytest
from support import YARD, script

import twtl


def test_a_step_may_be_any_collection_or_mapping():
    dfa = twtl.Spec("A & !B & x > 0").automaton()
    step = {"A": True, "B": np.False_, "x": np.float32(0.5), "pose": np.zeros(3)}
    assert dfa.step(np.int64(0), step) == dfa.step(0, MappingProxyType(step)) == 1
    assert dfa.step(0, {**step, "x": None}) is None
    only = twtl.Spec("A").automaton()
    assert {only.step(0, kind(["A"])) for kind in (set, frozenset, list, tuple, iter)} == {1}


def test_acceptance_and_failure_last():
    dfa = twtl.Spec("A").automaton()
    assert (dfa.states, dfa.initial, dfa.accepting) == (range(2), 0, {1})
    assert (dfa.step(1, set()), dfa.step(None, {"A"})) == (1, None)
    empty = twtl.Spec("A & !A").automaton()
    assert (empty.states, empty.initial, empty.accepting) == (range(0), None, set())


@pytest.mark.parametrize(
    ("q", "step", "error", "says"),
    [
        (0, "A", TypeError, "a step is a set"),
        (0, None, TypeError, "a step is a set"),
        (0, {1}, TypeError, "string"),
        (0, {"A": []}, twtl.InputError, "neither a number"),
        (0, {"A": 0.5}, twtl.InputError, "true or false"),
        (0, {"A": "False"}, twtl.InputError, "true or false"),
        (0, {"A": None}, twtl.InputError, "no value"),
        (2, set(), ValueError, "no state 2"),
        (-1, set(), ValueError, "no state -1"),
    ],
)
def test_nothing_is_guessed(q, step, error, says):
    with pytest.raises(error, match=says):
        twtl.Spec("A").automaton().step(q, step)


def test_an_automaton_is_a_graph():
    graph = twtl.Spec("[H^1 A]^[0, 2]").automaton(relaxed=True).to_networkx()
    assert list(graph.edges(data="guard")) == [(0, 0, "!A"), (0, 1, "A"), (1, 0, "!A"), (1, 2, "A")]
    assert graph.nodes[2] == {"initial": False, "accepting": True, "windows": []}


def test_a_monitor_is_copied_and_reset():
    monitor = twtl.Spec("[H^1 x > 1]^[0, 1000000000] * B").monitor()
    assert [monitor.step({"x": x}) for x in (0, 3, 2)] == ["pending"] * 3
    with ThreadPoolExecutor(2) as pool:
        copies = [monitor.copy(), copy.deepcopy(monitor)]
        assert list(pool.map(twtl.Monitor.step, copies, [{"B"}, set()])) == [
            "satisfied",
            "violated",
        ]
    assert (monitor.verdict, copies[0].evaluation().end) == ("pending", 3)
    copies[1].reset()
    assert copies[1].step({"B"}) == "pending"


def test_a_product_counts_transit_and_answers_any_pair():
    spec, model = twtl.Spec("[H^1 Load]^[0, 5] while !Pit"), twtl.Model.parse(YARD)
    product = spec.product(model)
    q = product.start("dock")
    assert (product.steps_to_go("dock", q), product.safe_moves("dock", q)) == (4, ["dock", "bay"])
    waited = product.step("dock", q, "dock")
    assert product.safe_moves("dock", waited) == ["bay"]
    assert product.steps_to_go("bay", product.step("dock", waited, "bay")) == 1
    assert product.step("dock", q, "pit") is None
    # No run is in the pit with the automaton alive.
    assert product.steps_to_go("pit", q) == 2
    assert (product.steps_to_go("pit", None), product.safe_moves("pit", None)) == (None, [])
    with pytest.raises(KeyError, match="did you mean `dock`"):
        product.steps_to_go("Dock", q)


def test_a_product_reads_the_numbers_of_cells_and_needs_no_start():
    model = twtl.Model.parse("!Grid\nmap: |\n  ....\n  .##.\n")
    product = twtl.Spec("[x >= 3 & y >= 1]^[0, 2]").product(model, relaxed=True)
    assert product.steps_to_go((0, 1), product.start((0, 1))) == 5
    assert set(product.safe_moves((0, 1), 0)) == {(0, 0), (0, 1)}
    with pytest.raises(KeyError, match="wall"):
        product.start((1, 1))


def test_a_monitor_tells_the_lateness_after_a_missed_deadline():
    spec, word = twtl.Spec("[A]^[0, 1] * [B]^[0, 5]"), [set()] * 3 + [{"A"}, {"B"}]
    monitor = spec.monitor()
    assert [monitor.step(step) for step in word] == ["pending"] + ["violated"] * 4
    assert monitor.evaluation() == spec.evaluate(word)
    assert monitor.evaluation().relaxation == 2


@pytest.mark.parametrize(
    "formula", ['[H^2 x > 1]^[0, 4] * [m == "b"]^[0, 1]', '[x > 1 * [m == "b"]^[0, 1]]^[0, 3]']
)
def test_a_monitor_pickles_on_any_step(formula):
    spec = twtl.Spec(formula)
    word = [
        {"x": x, "m": m} for x, m in zip([0, 2, None, 3, 2, 4, 0, 2, 2], "aaaaaaaab", strict=True)
    ]
    monitor = spec.monitor()
    for length, step in enumerate(word, 1):
        monitor.step(step)
        monitor = pickle.loads(pickle.dumps(monitor))
        assert monitor.evaluation() == spec.evaluate(word[:length])
    monitor.reset()
    assert monitor.verdict == "pending"


def test_a_monitors_pickle_does_not_grow_with_its_run():
    monitor = twtl.Spec("[H^2 A]^[0, 1000000]").monitor()
    for step in range(30_001):
        monitor.step({"A": step % 2 == 0})
    pickled = pickle.dumps(monitor)
    assert len(pickled) < 2_000
    source = f"""
        import pickle
        monitor = pickle.loads({pickled!r})
        print(monitor.step({{"A"}}), monitor.step({{"A"}}), monitor.evaluation().end)
    """
    assert script(source) == "pending satisfied 30002\n"
