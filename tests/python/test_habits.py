"""Errors, warnings, threads, pickles and the command."""

import inspect
import json
import multiprocessing
import pickle
import shutil
import signal
import subprocess

import pandas as pd
import pytest
from support import PROGRAM, ROOT, YARD, command, script

import twtl

HARD = " & ".join(f"[H^1 p{i}]^[0, 99]" for i in range(30))


def test_a_syntax_error_has_its_place_and_its_excerpt():
    with pytest.raises(twtl.InputError) as caught:
        twtl.Spec("A *\n[B]^[0, 3")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.line, error.code) == (2, "syntax-error")
        assert "2 | [B]^[0, 3" in str(error)


def test_what_cannot_be_asked_says_what_to_do(tmp_path):
    with pytest.raises(FileNotFoundError):
        twtl.load(tmp_path / "absent.twtl")
    with pytest.raises(twtl.InputError, match=r"twtl\.Model\.load"):
        twtl.load(ROOT / "examples/ring/ring.ts")
    with pytest.raises(twtl.InputError, match=r"pass a `twtl\.Model`"):
        twtl.Spec("A").product()
    with pytest.raises(twtl.InputError, match="init="):
        twtl.Spec("A").verify(twtl.Model.parse("!Grid\nmap: |\n  A.\n"))
    with pytest.raises(twtl.InputError, match="duration"):
        twtl.Model.parse("name m\n;\n;\na b {'duration': -1}\n")
    with pytest.raises(twtl.InputError, match="on step 1"):
        twtl.Spec("H^1 A").evaluate([{"A": 1}, {"A": 2}])
    with pytest.raises(twtl.InputError, match="no words"):
        twtl.Spec("A").learn()


def test_giving_up_is_never_an_answer():
    spec, model = twtl.Spec("[H^1 Load]^[0, 999] * [Pit]^[0, 999]"), twtl.Model.parse(YARD)
    for question in (spec.automaton, lambda **it: spec.product(model, **it)):
        with pytest.raises(twtl.Undecided, match="max_states"):
            question(max_states=10)
    with pytest.raises(twtl.Undecided):
        spec.verify(model, max_states=0)
    with pytest.raises(twtl.Undecided):
        spec.compare("[Load]^[0, 99] & [Pit]^[0, 99]", max_states=1)
    with pytest.warns(twtl.TwtlWarning, match="not the whole answer"):
        assert spec.info(max_states=100).dfa is None


@pytest.mark.parametrize(
    ("ask", "says"),
    [
        (lambda spec: spec.evaluate([{"fire"}]), "`fire`"),
        (lambda spec: spec.evaluate([{"Fier": 1}]), "`Fier`"),
        (lambda spec: spec.evaluate("{fire}"), "`fire`"),
        (lambda spec: spec.learn([[{"fire"}]]), "`fire`"),
        (lambda spec: spec.automaton().step(0, {"fire"}), "`fire`"),
        (lambda spec: spec.monitor().step({"FIRE": True}), "`FIRE`"),
        (lambda spec: spec.monitor().step({"Fier"}), "`Fier`"),
        (lambda spec: spec.verify(twtl.Model.parse(YARD)), "`Fire`"),
        (lambda spec: spec.product(twtl.Model.parse(YARD)), "`Fire`"),
        (lambda _: twtl.Model.parse(YARD.replace("duration", "Duration")), "`Duration`"),
        (lambda _: twtl.Spec("!(x > 1)").evaluate([{"X": 2}]), "did you mean `X`"),
        (lambda _: twtl.Spec("!(x > 1)").automaton().step(0, {"x": "2"}), "only text"),
        (lambda _: twtl.Spec("!(x > 1)").monitor().step({}), "no value"),
        (lambda _: twtl.Spec('m != "a"').evaluate([{"m": "A"}]), '"A"'),
        (lambda _: twtl.Spec("!(x > 1)").evaluate(pd.DataFrame({"x": [0, None]})), "no value"),
    ],
)
def test_a_misread_input_warns_once_at_the_callers_line(ask, says):
    with pytest.warns(twtl.TwtlWarning, match=says) as caught:
        ask(twtl.Spec("!Fire"))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("formula", ["[Laod]^[0, 5]", "[Load]^[0, 9] & H^1 !Pit", "arm.ready"])
def test_the_warnings_are_those_of_the_command(tmp_path, formula):
    path = tmp_path / "yard.ts"
    path.write_text(YARD.replace("dock pit", "dock pit {'Cost': 1}"))
    expected = command("synth", "-e", formula, "--model", path).stderr.splitlines()
    with pytest.warns(twtl.TwtlWarning, match="`Cost`"):
        model = twtl.Model.load(path)
    with pytest.warns(twtl.TwtlWarning) as caught:
        twtl.Spec(formula).synthesize(model)
    found = [warning.message.diagnostic for warning in caught]
    assert len(found) > 1
    assert [
        f"warning[{it.code}]: {it.file}:{it.line}:{it.column}: {it.message}" for it in found
    ] == expected


def test_a_search_releases_the_gil_and_stops_on_ctrl_c():
    printed = script(f"""
        import os, signal, threading, time, twtl

        signal.signal(signal.SIGINT, signal.default_int_handler)
        spec = twtl.Spec({HARD!r})
        # The timer's thread can run only while the search does not hold the GIL.
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            spec.automaton(max_states=20_000_000)
        except KeyboardInterrupt:
            print("stopped")
        while len(os.listdir("/proc/self/task")) > 1:
            time.sleep(0.05)
        print(spec.evaluate("{{}}").verdict)
    """)
    assert printed == "stopped\npending\n"


def test_deep_formulas_need_nothing_of_pythons_stack(tmp_path):
    chain = "".join(f"let f{i + 1} = [f{i} | B]^[0, 1]\n" for i in range(660))
    (tmp_path / "deep.twtl").write_text(f"let f0 = A\n{chain}spec s = f660\n")
    printed = script(f"""
        import pickle, threading, warnings, twtl

        def work():
            model = twtl.Model.parse({YARD!r})
            for spec in (
                twtl.Spec("[" * 250 + "A" + "]^[0, 1]" * 250),
                twtl.Spec("!(" * 125 + "!A" + ")" * 125),
                twtl.Spec(" | ".join(["A"] + [f"p{{i}}" for i in range(600)])),
                twtl.load({str(tmp_path / "deep.twtl")!r}).specs["s"],
            ):
                spec = pickle.loads(pickle.dumps(spec))
                dfa, monitor = spec.automaton(), spec.monitor().copy()
                judged = spec.evaluate("{{A}}")
                assert dfa.step(0, {{"A"}}) in dfa.accepting and dfa.to_hoa()
                monitor.step(set())
                monitor.reset()
                assert monitor.step({{"A"}}) == monitor.evaluation().verdict == judged.verdict
                assert str(judged) and judged.to_svg()
                assert spec.product(model).steps_to_go("dock", 0) is None
            try:
                twtl.Spec("(" * 100_000)
            except twtl.InputError as error:
                print(error.code)

        warnings.simplefilter("ignore", twtl.TwtlWarning)
        threading.stack_size(64 * 1024)
        threading.Thread(target=work).start()
    """)
    assert printed == "limit-exceeded\n"


def test_pickles_need_no_files(tmp_path):
    folder = shutil.copytree(ROOT / "examples/five-sites", tmp_path / "sites")
    mission = twtl.load(folder / "mission.twtl")
    spec = mission.specs["delivery"]
    plan, dfa, product = spec.synthesize(), spec.automaton(), spec.product()
    things = (mission, spec, mission.model, twtl.Model.load(folder / "map.ts"), dfa, product, plan)
    shutil.rmtree(folder)
    mission, spec, own, loaded, dfa_again, product_again, plan_again = pickle.loads(
        pickle.dumps(things)
    )
    assert mission.specs["delivery"].synthesize() == spec.synthesize(own) == plan_again == plan
    assert loaded.states == own.states
    assert dfa_again.to_hoa() == dfa.to_hoa()
    assert product_again.steps_to_go(own.initial[0], 0) == product.steps_to_go(own.initial[0], 0)
    assert (str(plan_again), plan_again.to_svg()) == (str(plan), plan.to_svg())


def test_pickles_carry_the_image_of_a_map(tmp_path):
    (tmp_path / "m.pgm").write_bytes(b"P5 3 1 255\n\xfe\xfe\x00")
    (tmp_path / "m.yaml").write_text(
        "image: m.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.19\n"
    )
    (tmp_path / "m.twtl").write_text('model "m.yaml" from (0, 0)\nspec s = true\n')
    pickled = pickle.dumps((twtl.Model.load(tmp_path / "m.yaml"), twtl.load(tmp_path / "m.twtl")))
    shutil.rmtree(tmp_path)
    model, mission = pickle.loads(pickled)
    assert model.states == mission.model.states == ("(0, 0)", "(1, 0)")


# pandas may have started threads, of which newer Pythons warn when they fork.
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", ["spawn", "fork"])
def test_workers_take_specs_and_return_results(method):
    spec = twtl.Spec("[A]^[0, 1]")
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert [it.relaxation for it in pool.map(spec.evaluate, ["{A}", "{}^3 {A}"])] == [-1, 2]
        with pytest.raises(twtl.InputError, match="syntax-error"):
            pool.map(spec.evaluate, ["{A"])


def test_specs_are_equal_by_their_content(tmp_path):
    same = [twtl.Spec("A & B"), twtl.Spec("(A&B)"), pickle.loads(pickle.dumps(twtl.Spec("A & B")))]
    others = [
        twtl.Spec("A | B"),
        twtl.Spec("A & B", step="1 s"),
        twtl.Spec("A & B", columns={"A": 1}),
    ]
    assert (len(set(same)), len({*same, *others, "A & B"})) == (1, 5)
    folder = shutil.copytree(ROOT / "examples/five-sites", tmp_path / "sites")
    original = twtl.load(ROOT / "examples/five-sites/mission.twtl").specs["delivery"]
    assert {twtl.load(folder / "mission.twtl").specs["delivery"]} == {original}
    (folder / "map.ts").write_text(YARD)
    assert twtl.load(folder / "mission.twtl").specs["delivery"] != original


def test_every_class_has_a_short_repr_of_its_own():
    mission = twtl.load(ROOT / "examples/five-sites/mission.twtl")
    spec, monitor = mission.specs["delivery"], twtl.Spec("H^3 A").monitor()
    monitor.step({"A"})
    assert repr(monitor) == "<twtl.Monitor of 'main': pending after 1 step>"
    assert repr(twtl.Spec("A", step="1 s")) == "twtl.Spec('A', step='1 s')"
    assert repr(spec).startswith("<twtl.Spec 'delivery': [")
    assert len(repr(twtl.Spec("H^9999 Load").synthesize(twtl.Model.parse(YARD, init="bay")))) < 500
    classes = [getattr(twtl, name) for name in twtl.__all__]
    assert [it for it in classes if inspect.isclass(it) and it.__repr__ is object.__repr__] == []


def test_every_public_item_has_a_docstring():
    classes = [
        getattr(twtl, name) for name in twtl.__all__ if name not in {"Step", "Verdict", "Word"}
    ]
    members = [
        member
        for each in classes
        for name, member in inspect.getmembers(each, inspect.isroutine)
        if not name.startswith("_")
    ]
    assert [item for item in classes + members if not item.__doc__] == []


def test_the_command_has_its_exit_statuses():
    assert command("--version").stdout == f"twtl-lsp {twtl.__version__}\n"
    statuses = [command("eval", "-e", "A", "--word", it).returncode for it in ("{A}", "{}", "{")]
    assert statuses == [0, 1, 2]


def test_the_command_is_the_language_server_and_stops_on_ctrl_c():
    body = json.dumps(
        {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}
    )
    with subprocess.Popen(
        [PROGRAM, "--stdio"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # A shell that runs the tests in the background makes its children ignore the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        server.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        server.stdin.flush()
        length = int(server.stdout.readline().split()[1])
        assert (
            "hoverProvider" in json.loads(server.stdout.read(length + 2))["result"]["capabilities"]
        )
        server.send_signal(signal.SIGINT)
        assert server.wait(60) == -signal.SIGINT


def test_a_plan_that_gives_up_keeps_its_best_run():
    model = twtl.Model.parse(
        "!Grid\ninit: S\nmap: |\n  S..AA..BB..CC\n  .............\n  DD..EE..FF..G\n"
    )
    spec = twtl.Spec(" & ".join(f"[H^1 {room}]^[0, 60]" for room in "ABCDEFG"))
    for power in range(20):
        with pytest.raises(twtl.Undecided) as caught:
            spec.synthesize(model, max_states=int(500 * 1.25**power))
        if caught.value.best_found:
            break
    known = caught.value
    optimum = spec.synthesize(model).relaxation
    assert known.relaxation_bound <= optimum <= known.best_found.relaxation
    assert spec.evaluate(known.best_found.word).end == known.best_found.end
    assert "any order" in known.expensive
    assert "not proven best" in str(known.best_found)
