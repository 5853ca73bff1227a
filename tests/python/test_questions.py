"""Missions, models and their answers."""

import json
import pickle
import shutil
from pathlib import Path
from typing import get_type_hints
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import ROOT, YARD, command

import twtl

SITES = ROOT / "examples/five-sites/mission.twtl"
LEARNING = ROOT / "examples/learning/mission.twtl"


def printed(*arguments):
    return json.loads(command(*arguments, "--format", "json").stdout.splitlines()[0])


def test_results_have_the_fields_of_the_json():
    spec = twtl.load(SITES).specs["delivery"]
    for result, arguments in [
        (spec.info(), ["info", SITES]),
        (spec.synthesize(), ["synth", SITES]),
        (spec.verify(), ["verify", SITES]),
        (spec.evaluate("{A}"), ["eval", SITES, "--word", "{A}"]),
        (twtl.load(LEARNING).specs["inspection"].learn(), ["learn", LEARNING]),
        (twtl.Spec("A").compare("A | B"), ["compare", "-e", "A", "-e", "A | B"]),
    ]:
        fields = printed(*arguments)
        assert result.to_dict() == fields
        declared = {name for name in get_type_hints(type(result)) if not name.startswith("_")}
        assert {name for name in declared if not hasattr(type(result), name)} == fields.keys()
    assert str(spec.synthesize()) + "\n" == command("synth", SITES, "--spec", "delivery").stdout
    assert spec.automaton(True).to_dict() == printed("automaton", SITES, "--relaxed")


def test_a_result_is_true_only_if_it_says_yes():
    spec, model = twtl.Spec("[Load]^[0, 3]"), twtl.Model.parse(YARD)
    assert spec.synthesize(model)
    assert not spec.verify(model)
    assert spec.verify(model).counterexample.loop_start == 0
    assert [bool(spec.evaluate(word)) for word in ("{Load}", "{}", "{}^4")] == [True, False, False]


def test_a_missions_model_has_its_labels_its_start_and_its_waiting(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.ts").write_text("name m\n;\n;\na b {'duration': 2}\nb a\n")
    Path("m.twtl").write_text(
        'model "m.ts" from a with waiting\nlabel Goal = b\nlet T = 9\nspec s = [H^1 Goal]^[0, T]\n'
    )
    mission = twtl.load("m.twtl", numbers={"T": 2})
    monkeypatch.chdir(ROOT)
    assert mission.specs["s"].synthesize().relaxation == 1
    assert twtl.Spec("[H^3 Goal]^[0, 9]").synthesize(mission.model).end == 5
    assert (mission.model.initial, mission.model.labels("b")) == (["a"], {"Goal"})
    assert mission.model.moves("a") == [("b", 2), ("a", 1)]
    assert twtl.load(LEARNING).model is None


def test_check_has_the_findings_of_the_command(tmp_path):
    path = tmp_path / "m.twtl"
    for text in ("spec s = [H^5 A]^[0, 2]\n", "spec s = [A\n"):
        path.write_text(text)
        found = vars(twtl.check(path)[0])
        assert {name: found[name] for name in found.keys() - {"excerpt"}} == printed("check", path)
    assert not [it for it in twtl.load(SITES).check() if it.severity == "error"]


def test_a_frame_is_read_as_a_table():
    spec = twtl.Spec('[H^1 speed < 0.5]^[0, 4] * (Dock & mode == "park")')
    frame = pd.DataFrame(
        {
            "speed": [0.9, np.nan, 0.38, 0.38, 0.7],
            "Dock": [False, False, False, False, True],
            "mode": ["go", None, "go", "go", "park"],
            "note": ['a,"b"', "", "c\nd", "", ""],
        }
    )
    expected = spec.evaluate(frame.to_dict("records"))
    assert (expected.end, expected.robustness) == (4, 0.12)
    for word in (
        frame,
        frame.convert_dtypes(),
        frame.rename_axis("time"),
        frame.set_axis([*"abcde"]),
    ):
        with pytest.warns(twtl.TwtlWarning, match="no value"):
            assert spec.evaluate(word) == expected
    assert spec.evaluate(row for _, row in frame.convert_dtypes().iterrows()) == expected
    with pytest.raises(twtl.InputError, match="Dock"):
        spec.evaluate(frame.drop(columns="Dock"))


def test_a_frame_with_times_is_sampled():
    times = pd.to_timedelta([0, 0.4, 1.1, 1.5], unit="s")
    frame = pd.DataFrame({"speed": [0.9, 0.3, 0.2, 0.1]})
    spec = pickle.loads(pickle.dumps(twtl.Spec("[H^1 speed < 0.5]^[0, 3]", step="0.5 s")))
    for index in (times, (pd.Timestamp("2020-01-01") + times).rename("when")):
        assert spec.evaluate(frame.set_axis(index)).end == 2
    with pytest.raises(twtl.InputError, match="step="):
        twtl.Spec("speed < 0.5").evaluate(frame.set_axis(times))


def test_a_row_without_values_is_a_step():
    with pytest.warns(twtl.TwtlWarning, match="no value"):
        judged = twtl.Spec("H^1 x > 0").evaluate(pd.DataFrame({"x": [1, None, 1]}))
    assert judged.verdict == "violated"
    assert twtl.Spec("A").evaluate(pd.DataFrame({"A": []})).verdict == "pending"


def test_a_frame_or_a_file_may_hold_several_words():
    spec, frame = twtl.Spec("H^1 A"), pd.DataFrame({"trace": [*"abab"], "A": [1, 1, 1, 0]})
    assert [it.verdict for it in spec.evaluate_all(frame)] == ["satisfied", "violated"]
    with pytest.raises(twtl.InputError, match="evaluate_all"):
        spec.evaluate(frame)
    inspection = twtl.load(LEARNING).specs["inspection"]
    assert inspection.evaluate(LEARNING.with_name("today.csv")).end == 7


@pytest.mark.parametrize("name", ["a b", 'a"b\\', "é{", "//", "true", "12", "a\nb"])
def test_any_name_and_text_reaches_the_evaluator(name):
    quoted = json.dumps(name, ensure_ascii=False)
    assert twtl.Spec("A").evaluate([{"A": True, name: True, "other": name}])
    if "\n" not in name:
        assert twtl.Spec(f"{quoted} & m == {quoted}").evaluate([{name: np.True_, "m": name}])


def test_learning_takes_words_of_every_form(tmp_path):
    spec, late = twtl.Spec("[A]^[0, 9]"), pd.DataFrame({"A": [0, 0, 0, 1]})
    learned = spec.learn([[set(), {"A"}], late, "{A}"], ["{}^5 {A}", []])
    assert (learned.deadlines, learned.misclassified, learned.greedy.misclassified) == ([3], 0, 0)
    runs = shutil.copy(LEARNING.with_name("runs.txt"), tmp_path)
    assert twtl.load(LEARNING).specs["inspection"].learn(traces=[runs]).optimal


def test_a_graph_keeps_its_nodes():
    graph = nx.grid_2d_graph(3, 2)
    graph.nodes[2, 1].update(prop={"Goal"}, pos=np.array([2.0, 1.0]), thing=object())
    graph.edges[(0, 0), (1, 0)]["duration"] = np.int64(5)
    model = twtl.Model.from_networkx(graph, init=(0, 0))
    assert (set(model.states), model.initial) == (set(graph), [(0, 0)])
    spec = twtl.Spec("[Goal]^[0, 4]")
    assert spec.synthesize(model).run == ["(0, 0)", "(0, 1)", "(1, 1)", "(2, 1)"]
    product = spec.product(model)
    assert product.safe_moves((0, 0), product.start((0, 0))) == [(0, 1)]
    assert product.safe_moves("(0, 0)", product.start((0, 0))) == ["(0, 1)"]


def test_a_graph_may_be_directed_and_have_parallel_edges():
    graph = nx.MultiDiGraph([(0, 1, {"duration": 4}), (0, 1, {"duration": 2}), (1, 1, {})])
    model = twtl.Model.from_networkx(graph, init=0)
    with pytest.raises(twtl.InputError, match="edge from `0` to `1`, the duration"):
        twtl.Model.from_networkx(nx.DiGraph([(0, 1, {"duration": -1})]))
    assert (model.moves(0), model.moves(1)) == ([(1, 4), (1, 2)], [(1, 1)])
    with pytest.raises(ValueError, match="same name"):
        twtl.Model.from_networkx(nx.Graph([(1, "1")]))
    with pytest.raises(ValueError, match="same name"):
        twtl.Model.from_networkx(nx.Graph([("a b", "a\xa0b")]), init="a b")
    with pytest.raises(twtl.InputError, match="7"):
        twtl.Model.from_networkx(graph, init=7)


def test_equal_nodes_are_one_state():
    graph = nx.DiGraph([(0, 1), (0, (2, 3)), (1.0, 0.0), (1, (2.0, 3.0))])
    graph.nodes[1]["speed"] = np.float32(0.1)
    model = pickle.loads(pickle.dumps(twtl.Model.from_networkx(graph, init=1.0)))
    assert (model.states, model.initial) == ((0, 1, (2, 3)), [1])
    assert model.moves(1.0) == [(0, 1), ((2, 3), 1)]
    assert twtl.Spec("speed == 0.1").synthesize(model)


@pytest.mark.parametrize(
    "node", ["a\xa0\u201cb\u201d\x85", "\U0001f916 é", "null", 'a"\n', ("a", 1.5)]
)
def test_any_node_is_a_state(node):
    model = twtl.Model.from_networkx(nx.Graph([(node, node)]), init=node)
    assert (model.states, model.moves(node)) == ((node,), [(node, 1)])


def test_plans_and_automata_draw_themselves():
    spec = twtl.load(SITES).specs["delivery"]
    for thing in (spec.synthesize(), spec.verify(), spec.evaluate("{A}"), spec.automaton(True)):
        assert ElementTree.fromstring(thing._repr_svg_()).tag.endswith("svg")
    assert spec.info()._repr_svg_() is None
    hostile = twtl.Spec('"<b>&"').automaton()._repr_svg_()
    assert "<b>&" in "".join(ElementTree.fromstring(hostile).itertext())
