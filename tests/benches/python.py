"""The Python module's figures. Install a release wheel first, with `pip install .`."""

import functools
import statistics
import time
import timeit
from collections.abc import Callable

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


if __name__ == "__main__":
    main()
