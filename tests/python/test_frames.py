"""DataFrames, and other words that are values."""

import gc
import pickle
import weakref
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import twtl

TIMES = pd.to_timedelta([0, 0.4, 1.1, 1.5], unit="s")
DATES = pd.Timestamp("2020-01-01") + TIMES
SPEEDS = pd.DataFrame({"speed": [0.9, 0.3, 0.2, 0.1]})
SLOW = twtl.Spec("[H^1 speed < 0.5]^[0, 3]", step="0.5 s")


@pytest.mark.parametrize(
    "times", [TIMES, TIMES.as_unit("ms"), DATES, DATES.tz_localize("Asia/Tokyo")]
)
@pytest.mark.parametrize("name", ["when", "time_ms", "timestamp"])
def test_the_clock_is_found_by_its_dtype(times, name):
    timed = SPEEDS.assign(**{name: times})
    for frame in (timed, timed.set_index(name), timed.set_index(name, append=True)):
        judged = SLOW.evaluate(frame)
        assert (judged.end, judged.log.time, judged.log.seconds) == (2, name, 1.5)


def test_an_index_of_times_wins_over_other_times_but_not_over_columns():
    frame = SPEEDS.assign(uploaded=DATES[0] + 10 * TIMES).set_axis(TIMES.rename("when"))
    assert SLOW.evaluate(frame).log.seconds == 1.5
    assert SLOW.evaluate(frame, columns={"time": "uploaded"}).log.seconds == 15


def test_a_result_says_how_its_table_was_read(tmp_path):
    frame = pd.DataFrame({"stamp": [0, 400, 1100, 1500], "v": SPEEDS.speed})
    frame.to_csv(tmp_path / "run.csv", index=False)
    (tmp_path / "m.twtl").write_text('column speed = "w"\nspec s = [H^1 speed < 0.5]^[0, 3]\n')
    given = {"step": "0.5 s", "columns": {"time": "stamp in ms", "speed": 2}}
    own = twtl.Spec("[H^1 speed < 0.5]^[0, 3]", **given)
    for spec in pickle.loads(
        pickle.dumps([own, twtl.load(tmp_path / "m.twtl", **given).specs["s"]])
    ):
        for word, file in (
            (frame, "<DataFrame>"),
            (tmp_path / "run.csv", str(tmp_path / "run.csv")),
        ):
            judged = spec.evaluate(word)
            read = {"time": "stamp", "unit": "ms", "assumed": False, "rows": 4, "seconds": 1.5}
            assert (judged.end, judged.log.to_dict()) == (
                2,
                {"file": file, "text": str(judged.log), **read},
            )
            assert "4 rows" in str(judged)
    assert own.evaluate([{"speed": 0}]).log is None
    with pytest.raises(ValueError, match="unit of time"):
        twtl.Spec("A", columns={"time": "t in ticks"})


def test_a_number_counts_columns_and_a_string_is_a_label():
    frame, spec = pd.DataFrame(np.array([[0.0, 1.0]])), twtl.Spec("x > 0")
    assert spec.evaluate(frame, columns={"x": "1"})
    with pytest.warns(twtl.TwtlWarning, match="counted from 1"):
        assert not spec.evaluate(frame, columns={"x": 1})


@pytest.mark.parametrize(
    "step", [timedelta(seconds=0.5), pd.Timedelta("500ms"), np.timedelta64(500, "ms")]
)
def test_a_step_may_be_a_timedelta(step):
    assert twtl.Spec("[H^1 speed < 0.5]^[0, 3]", step=step) == SLOW


def test_a_step_that_samples_nothing_warns(tmp_path):
    SPEEDS.to_csv(tmp_path / "run.csv", index=False)
    for ask in (
        lambda: SLOW.evaluate(SPEEDS),
        lambda: SLOW.evaluate(tmp_path / "run.csv"),
        lambda: SLOW.evaluate([{"time": 0.0, "speed": 0.1}]),
        lambda: SLOW.learn([SPEEDS]),
    ):
        with pytest.warns(twtl.TwtlWarning, match="sampled nothing") as caught:
            ask()
        assert [warning.filename for warning in caught] == [__file__]
    assert SLOW.evaluate(SPEEDS.rename_axis("step"))
    assert SLOW.evaluate([{"speed": 0.1}] * 2)


def test_nan_in_a_sampled_frame_means_what_its_user_says():
    spec = twtl.Spec("H^2 x > 0", step="1 s")
    frame = pd.DataFrame({"time": [0, 1, 2], "x": [1, np.nan, 1], "unread": np.nan})
    with pytest.warns(twtl.TwtlWarning, match='`x` has NaN.*nan="hold"'):
        assert spec.evaluate(frame)
    assert spec.evaluate(frame, nan="hold")
    with pytest.warns(twtl.TwtlWarning, match="no value"):
        assert not spec.evaluate(frame, nan="missing")
    with pytest.raises(ValueError, match="hold"):
        spec.evaluate(frame, nan="drop")


@pytest.mark.parametrize("narrow", [np.float32, np.float16])
def test_a_narrow_float_is_its_shortest_decimal(narrow):
    spec, frame = twtl.Spec("x == 0.1"), pd.DataFrame({"x": np.array([0.1], narrow)})
    words = [
        frame,
        [{"x": narrow(0.1)}],
        [frame.iloc[0]],
        pd.DataFrame({"x": [narrow(0.1)]}, dtype=object),
    ]
    if narrow is np.float32:
        words += [frame.astype("Float32"), frame.astype("category"), frame.set_index("x")]
    assert [spec.evaluate(word).verdict for word in words] == ["satisfied"] * len(words)
    assert spec.monitor().step({"x": narrow(0.1)}) == "satisfied"
    assert spec.automaton().step(0, {"x": narrow(0.1)}) == 1


def test_unread_columns_are_not_touched_and_the_frame_is_not_kept():
    class Untouchable:
        def __getattribute__(self, name):
            touched.append(name)
            return super().__getattribute__(name)

        def __hash__(self):
            touched.append("hash")
            return 0

    touched = []
    frame = pd.DataFrame({"A": [True], "note": [[1]], "thing": [Untouchable()]})
    touched.clear()
    judged, reference = twtl.Spec("A").evaluate(frame), weakref.ref(frame)
    del frame
    gc.collect()
    assert (judged.verdict, touched, reference()) == ("satisfied", [], None)


def test_a_long_frame_reads_as_its_file(tmp_path):
    rows = np.arange(300_000)
    mode = np.where(rows < 270_000, "go", "park")
    frame = pd.DataFrame({"x": rows // 1000 / 8, "A": rows % 131_073 > 0, "mode": mode})
    frame.to_csv(tmp_path / "run.csv", index=False)
    spec = twtl.Spec('[!A & x > 1]^[0, 200000] * [mode == "park"]^[0, 100000]')
    judged = spec.evaluate(frame, max_states=10**8)
    assert (judged.tau, judged.end) == ([-68_927, 38_926], 270_000)
    assert judged == spec.evaluate(tmp_path / "run.csv", max_states=10**8)


def test_a_wrong_cell_is_named_by_its_row():
    with pytest.raises(twtl.InputError, match="`A`") as caught:
        twtl.Spec("H^2 A").evaluate(pd.DataFrame({"A": [1, 1, 7]}))
    assert (caught.value.file, caught.value.line) == ("<DataFrame>", 3)


def verdicts(words):
    return [(it.trace, bool(it)) for it in twtl.Spec("H^1 A").evaluate_all(words)]


def test_a_list_may_hold_words_of_any_form():
    good, bad = [{"A"}, {"A": 1}], [["A"], []]
    assert verdicts([[], good, bad]) == [(0, False), (1, True), (2, False)]
    assert verdicts(iter(word) for word in (good, bad)) == [(0, True), (1, False)]
    assert verdicts(["{A}^2", pd.DataFrame({"A": [1, 0]}), good]) == [
        (0, True),
        (1, False),
        (2, True),
    ]
    assert verdicts(good) == verdicts([["A"], ["A"]]) == [(0, True)]


def test_each_episode_keeps_its_key():
    runs = [pd.DataFrame({"A": [1, 1]}), pd.DataFrame({"A": [1, 0]})]
    frame = pd.concat(runs, keys=[7, 3])
    assert (
        verdicts(frame) == verdicts(frame.rename_axis(["episode", "t"])) == [(7, True), (3, False)]
    )
    assert verdicts(frame.rename_axis(["trace", None]).reset_index(0)) == verdicts(frame)
    assert verdicts(pd.concat({"a": frame})) == [(("a", 7), True), (("a", 3), False)]
    assert verdicts(pd.concat([it[:1] for it in runs], keys=["x", "y"])) == [
        ("x", False),
        ("y", False),
    ]
    with pytest.raises(twtl.InputError, match="evaluate_all"):
        twtl.Spec("A").evaluate(frame)
    timed = pd.concat([SPEEDS.set_axis(TIMES)] * 2, keys=["mon", "tue"])
    for frame in (timed, timed.swaplevel()):
        assert [(it.trace, it.end) for it in SLOW.evaluate_all(frame)] == [("mon", 2), ("tue", 2)]


def test_a_word_past_the_small_budget_gets_the_whole_one():
    spec = twtl.Spec("[A]^[0, 30000] & H^30000 !A")
    assert spec.evaluate([set()]) == spec.evaluate("{}")
    with pytest.raises(twtl.Undecided):
        spec.evaluate([set()], max_states=10)
