"""The cases of the reference evaluator, through the module."""

import pickle
import re

import pytest
from support import cases

import twtl

# Random cases have doubtful formulas and models.
pytestmark = pytest.mark.filterwarnings("ignore::twtl.TwtlWarning")


def steps_of(word):
    runs = re.findall(r"\{(.*?)\}(?:\^(\d+))?", word)
    return [set(re.findall(r"\w+", names)) for names, count in runs for _ in range(int(count or 1))]


def assert_fields(result, expected, case):
    assert {name: getattr(result, name) for name in expected} == expected, case


def test_traces():
    for case in cases("traces"):
        spec, steps = twtl.Spec(case["formula"]), steps_of(case["word"])
        expected = {name: case[name] for name in case.keys() - {"formula", "word"}}
        dicts = [{name: name in step for name in "ABCD"} | dict.fromkeys(step, 1) for step in steps]
        for word in (case["word"], steps, dicts):
            assert_fields(spec.evaluate(word), expected, case)

        dfa, monitor = spec.automaton(), spec.monitor()
        q = dfa.initial
        for step in steps:
            q, verdict = dfa.step(q, step), monitor.step(step)
            assert (q is None, q in dfa.accepting) == (
                verdict == "violated",
                verdict == "satisfied",
            ), case
        assert monitor.verdict == case["verdict"], case


def test_models():
    for case in cases("models"):
        spec, model = twtl.Spec(case["formula"]), twtl.Model.parse(case["model"])
        plan = spec.synthesize(model)
        assert_fields(plan, case["synth"], case)
        assert_fields(spec.verify(model), case["verify"], case)

        product = spec.product(model)
        to_go = [product.steps_to_go(state, product.start(state)) for state in model.initial]
        to_go = [steps for steps in to_go if steps is not None]
        assert bool(to_go) == (plan.found and (plan.relaxation or 0) <= 0), case
        assert not to_go or min(to_go) <= plan.end, case


def test_automata():
    for case in cases("automata"):
        spec = twtl.Spec(case["formula"])
        for relaxed, size in ((False, case["dfa"]), (True, case["relaxed_dfa"])):
            dfa = spec.automaton(relaxed)
            assert {"states": len(dfa.states), "edges": len(dfa.edges)} == size, case


def test_a_pickled_monitor_goes_on_as_the_first_would():
    for case in cases("traces"):
        spec, steps = twtl.Spec(case["formula"]), steps_of(case["word"])
        monitor = spec.monitor()
        for index, step in enumerate(steps):
            if index in (len(steps) // 3, len(steps) - 1):
                monitor = pickle.loads(pickle.dumps(monitor))
            monitor.step(step)
        assert monitor.evaluation() == spec.evaluate(steps), case
