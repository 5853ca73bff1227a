"""The Python module's figures. Install a release wheel first: `pip install .[pandas,networkx]`."""

import functools
import gc
import random
import statistics
import time
import timeit
from collections.abc import Callable

import networkx
import numpy
import pandas

import twtl

TASKS = [f"[H^2 {name}]^[0, 300]" for name in "ABCD"]


def seconds(statement: str | Callable[[], object], number: int, **names: object) -> float:
    """The median CPU time of one call."""
    times = timeit.repeat(
        statement, timer=time.process_time, number=number, repeat=21, globals=names
    )
    return statistics.median(times) / number


def grid(size: int) -> twtl.Model:
    """Runs start in one corner; A, B and D are in the others, and C is in the middle."""
    rows = [["."] * size for _ in range(size)]
    rows[0][-1], rows[-1][0], rows[size // 2][size // 2], rows[-1][-1] = "A", "B", "C", "D"
    drawn = "".join(f"  {''.join(row)}\n" for row in rows)
    return twtl.Model.parse(f"!Grid\nmap: |\n{drawn}", init=(0, 0))


def empty(q: object, labels: object) -> None:
    """What any call of a Python function costs."""


def inputs() -> list[tuple[str, Callable[[], object], float]]:
    """Large arguments, each with its target in seconds."""
    rows, numbers, choices = 1_000_000, numpy.random.default_rng(0), random.Random(0)
    frame = pandas.DataFrame({f"unread{i}": numbers.random(rows) for i in range(10)}).assign(
        speed=numbers.random(rows), battery=numpy.linspace(100, 30, rows), Dock=False
    )
    frame.loc[rows - 10 :, "Dock"] = True
    docking = twtl.Spec("[H^4 Dock]^[0, 1000000] while speed < 2 & battery > 20")
    words = [[{choices.choice("ABCD")} for _ in range(30)] for _ in range(10_000)]
    visits = twtl.Spec("[H^1 A]^[0, 10] * [B]^[0, 5] * [H^1 C]^[0, 20]")
    graph = networkx.grid_2d_graph(300, 300)
    return [
        (
            "a DataFrame of 1,000,000 rows, 3 of 13 columns read",
            lambda: docking.evaluate(frame),
            0.3,
        ),
        ("evaluate on 10,000 words of 30 steps", lambda: list(map(visits.evaluate, words)), 0.5),
        ("evaluate_all on the same", lambda: visits.evaluate_all(words), 0.5),
        (
            "from_networkx, a grid graph of 300",
            lambda: twtl.Model.from_networkx(graph, (0, 0)),
            0.7,
        ),
    ]


def main() -> None:
    """Print a line for each workload."""
    spec, model = twtl.Spec(" * ".join(TASKS)), grid(100)
    dfa, product = spec.automaton(), spec.product(model, relaxed=True)
    with_signal = twtl.Spec("[H^2 A]^[0, 300] while speed < 0.5").automaton()
    base = seconds("empty(0, step)", 20_000, empty=empty, step={"A"})
    print(f"{'an empty Python call':<52} {base * 1e6:7.2f} µs")
    for workload, statement, step in [
        ("dfa.step, an empty set", "dfa.step(0, step)", set()),
        ("dfa.step, one proposition", "dfa.step(0, step)", {"A"}),
        ("dfa.step, one more that the spec does not read", "dfa.step(0, step)", {"A", "Dock"}),
        ("dfa.step, a dict with a signal", "with_signal.step(0, step)", {"A": True, "speed": 0.4}),
        ("monitor.step", "monitor.step(step)", set()),
        ("product.steps_to_go", "product.steps_to_go(step, 0)", "(3, 4)"),
        ("product.safe_moves", "product.safe_moves(step, 0)", "(3, 4)"),
    ]:
        monitor = twtl.Spec("[H^2 A]^[0, 1000000000]").monitor()
        names = {"dfa": dfa, "with_signal": with_signal, "product": product, "monitor": monitor}
        taken = seconds(statement, 20_000, step=step, **names)
        target = "target 0.5 µs more than empty" if workload.startswith("dfa") else ""
        print(f"{workload:<52} {taken * 1e6:7.2f} µs  {target}")
    for shape, operator in [("sequence", " * "), ("conjunction", " & ")]:
        build = functools.partial(twtl.Spec(operator.join(TASKS)).product, model, relaxed=True)
        workload = f"product of grid 100 and 4 tasks in {shape}"
        print(f"{workload:<52} {seconds(build, 1) * 1e3:7.2f} ms  target 50 ms")
    for workload, work, limit in inputs():
        # `timeit` would switch off the garbage collector, which these keep busy.
        times = timeit.repeat(work, gc.enable, time.process_time, repeat=5, number=1)
        print(f"{workload:<52} {statistics.median(times):7.2f} s   target {limit} s")


if __name__ == "__main__":
    main()
