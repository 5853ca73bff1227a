"""A program written for the Python API of the last release. It must keep working unchanged."""

import copy
import inspect
import pickle
import tempfile
import warnings
from pathlib import Path

import networkx as nx
import pandas as pd

import twtl

# A later release may add parameters with defaults. Those after `*` are given by name.
SIGNATURES = {
    "load": "path * numbers step",
    "check": "path * max_states",
    "Mission.check": "self * max_states",
    "Model.load": "path * init waiting",
    "Model.parse": "text * init waiting",
    "Model.from_networkx": "graph init * waiting",
    "Model.labels": "self state",
    "Model.moves": "self state",
    "Spec": "formula * step",
    "Spec.info": "self * max_states",
    "Spec.evaluate": "self word * max_states",
    "Spec.evaluate_all": "self words * max_states",
    "Spec.synthesize": "self model * max_states",
    "Spec.verify": "self model * max_states",
    "Spec.learn": "self positive negative * traces max_states",
    "Spec.compare": "self other * max_states",
    "Spec.automaton": "self relaxed * max_states",
    "Spec.monitor": "self * max_states",
    "Spec.product": "self model relaxed * max_states",
    "Automaton.step": "self q labels",
    "Monitor.step": "self labels",
    "Product.start": "self state",
    "Product.step": "self state q to",
    "Product.steps_to_go": "self state q",
    "Product.safe_moves": "self state q",
    "InputError": "message diagnostics",
    "TwtlWarning": "message code diagnostic",
    "Diagnostic": "file line column end_line end_column code severity message excerpt",
}
NAMES = """Automaton Comparison Counterexample Diagnostic Edge Error Evaluation Greedy Info
    InputError Learned Mission Model Monitor Plan Product Result Shared Size Spec Step TwtlWarning
    Undecided Verdict Verification Word check load"""
MODEL = "name m\ninit a\n;\nb {'prop': {'B'}}\n;\na a\na b {'duration': 2}\nb b\n"


def has(thing, **fields):
    assert {name: getattr(thing, name) for name in fields} == fields, thing


def raises(kind, call):
    try:
        call()
    except kind as error:
        return error
    raise AssertionError(f"no {kind.__name__}")


def signatures():
    assert set(NAMES.split()) <= set(twtl.__all__) and twtl.__version__
    for path, parameters in SIGNATURES.items():
        item = twtl
        for name in path.split("."):
            item = getattr(item, name)
        placed, _, named = (it.split() for it in parameters.partition("*"))
        signature = inspect.signature(item)
        assert list(signature.parameters)[: len(placed)] == placed, path
        signature.bind(*placed, **dict.fromkeys(named))


def missions(folder):
    (folder / "m.ts").write_text(MODEL)
    (folder / "runs.txt").write_text("+ {} {B}\n- {}^3 {B}\n")
    (folder / "m.twtl").write_text('model "m.ts"\nlet T = 9\nspec s = [B]^[0, T]\n')
    mission = twtl.load(folder / "m.twtl", numbers={"T": 3}, step=0.5)
    assert [it for it in twtl.check(folder / "m.twtl") + mission.check() if it.code == ""] == []
    spec, model = pickle.loads(pickle.dumps(mission)).specs["s"], mission.model
    has(model, states=twtl.Model.load(folder / "m.ts").states, initial=["a"], propositions=["B"])
    assert (model.labels("b"), model.moves("a")) == ({"B"}, [("a", 1), ("b", 2)])

    has(spec.info(), spec="s", bounds=[0, 3], propositions=["B"], signals=[])
    has(spec.info().relaxed_dfa, states=2, edges=2)
    plan = spec.synthesize()
    has(plan, found=True, relaxation=-1, tau=[-1], end=2, run=["a", None, "b"], reason=None)
    has(plan, word="{}^2 {B}", travel_optimal=True)
    assert plan and plan.to_dict()["end"] == 2 and "<svg" in plan.to_svg() and "s" in str(plan)
    assert pickle.loads(pickle.dumps(plan)) == plan
    verified = spec.verify(model)
    has(verified, holds=False, relaxable=False, relaxation=None)
    has(verified.counterexample, loop_start=0)
    unsampled = twtl.Spec("[B]^[0, 3]")
    for learned in (
        spec.learn(traces=[folder / "runs.txt"]),
        spec.learn([[set(), {"B"}]], ["{}^3 {B}"]),
        unsampled.learn([pd.DataFrame({"B": [0, 1]})], [pd.DataFrame({"B": [0, 0, 0, 1]})]),
    ):
        has(learned, deadlines=[1], misclassified=0, optimal=True)
        has(learned.greedy, misclassified=0)
    assert [it.end for it in spec.evaluate_all(folder / "runs.txt")] == [1, 3]
    has(spec.compare("[B]^[0, 2]"), relation="stronger", only_second=None, against="s")


def words():
    spec = twtl.Spec("[A & x > 1]^[0, 2]")
    steps = [{"A": False, "x": 0}, {"A": 1, "x": 1.5}]
    for word in (steps, iter(steps), "{x=0} {A, x=1.5}", pd.DataFrame(steps).astype(float)):
        (judged,) = spec.evaluate_all(word)
        has(judged, verdict="satisfied", relaxable=True, relaxation=-1, tau=[-1], end=1)
        has(judged, robustness=0.5, margins={"x": 0.5}, robustness_undecided=None)
    assert [it.end for it in twtl.Spec("A * B").evaluate_all([["A"], ("B",)])] == [1]
    assert [it.verdict for it in twtl.Spec("A").evaluate_all([[]])] == ["violated"]
    assert [it.verdict for it in twtl.Spec("A").evaluate_all([])] == ["pending"]
    timed = pd.DataFrame({"time": [0, 0.4, 1.1], "A": [0, 1, 1]})
    assert twtl.Spec("[A]^[0, 2]", step="0.5 s").evaluate(timed).end == 1


def stepping():
    spec = twtl.Spec("[B]^[0, 2]")
    dfa = pickle.loads(pickle.dumps(spec.automaton(relaxed=True)))
    has(dfa, spec="main", relaxed=True, states=range(2), initial=0, accepting={1})
    has(dfa, windows=["[B]^[0, 2]"], edges=(twtl.Edge(0, 0, "!B"), twtl.Edge(0, 1, "B")))
    assert dfa.step(0, {"B"}) == 1 and len(dfa.to_networkx()) == len(dfa.to_dict()["states"])
    assert "HOA" in dfa.to_hoa() and "digraph" in dfa.to_dot() and "<svg" in dfa.to_svg()

    monitor = spec.monitor()
    assert [monitor.step(set()) for _ in range(4)] == ["pending"] * 2 + ["violated"] * 2
    assert copy.deepcopy(monitor).step({"B"}) == monitor.evaluation().verdict == "violated"
    monitor.reset()
    assert (monitor.copy().step({"B": True}), monitor.verdict) == ("satisfied", "pending")

    graph = nx.path_graph(3)
    graph.nodes[2]["prop"] = {"B"}
    product = pickle.loads(pickle.dumps(spec.product(twtl.Model.from_networkx(graph, 0))))
    q = product.start(0)
    assert (product.steps_to_go(0, q), product.safe_moves(0, q)) == (2, [1])
    assert product.step(1, product.step(0, q, 1), 2) in product.automaton.accepting
    raises(KeyError, lambda: product.model.labels(7))
    assert twtl.Model.parse(MODEL, init="b", waiting=True).initial == ["b"]


def errors():
    error = raises(twtl.InputError, lambda: twtl.Spec("[A"))
    has(error, file="<formula>", line=1, code="syntax-error")
    assert isinstance(error, ValueError) and error.diagnostics[0].severity == "error"
    raises(twtl.Undecided, lambda: twtl.Spec("[H^1 A]^[0, 99]").automaton(max_states=1))
    raises(FileNotFoundError, lambda: twtl.load("absent.twtl"))
    warning = raises(twtl.TwtlWarning, lambda: twtl.Spec("!Fire").evaluate([{"fire"}]))
    assert warning.code == warning.diagnostic.code == "likely-misread"


warnings.simplefilter("error", twtl.TwtlWarning)
with tempfile.TemporaryDirectory() as scratch:
    missions(Path(scratch))
for part in (signatures, words, stepping, errors):
    part()
