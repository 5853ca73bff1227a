"""Times RTAMT and twtl-lsp on one single-window formula and one log, and compares their robustness.

Usage: python tests/benches/rtamt_race.py [BINARY], with `rtamt` installed from PyPI.
"""

import argparse
import csv
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import rtamt

THRESHOLD = 0.8
TARGET = 100


def save_log(path: Path, rows: int) -> None:
    """Writes a noisy wave."""
    noise = random.Random(1)
    with path.open("w", encoding="utf-8") as file:
        file.write("time,x\n")
        for step in range(rows):
            wave = math.sin(math.tau * step / 3_000)
            file.write(f"{step},{wave + 0.1 * noise.random():.4f}\n")


def with_rtamt(log: Path, hold: int, deadline: int) -> float:
    """Reads the log, and returns the robustness at step 0 by RTAMT's offline monitor."""
    with log.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    spec = rtamt.StlDiscreteTimeOfflineSpecification()
    spec.declare_var("x", "float")
    spec.spec = f"eventually[0:{deadline - hold}](always[0:{hold}](x > {THRESHOLD}))"
    spec.parse()
    columns = {"time": [int(row["time"]) for row in rows], "x": [float(row["x"]) for row in rows]}
    return float(spec.evaluate(columns)[0][1])


def with_twtl(binary: str, log: Path, hold: int, deadline: int) -> float:
    """The same by a whole run of the command, start-up included."""
    formula = f"[H^{hold} x > {THRESHOLD}]^[0, {deadline}]"
    command = [binary, "eval", "-e", formula, "--trace", str(log), "--format", "json"]
    output = subprocess.run(command, check=False, capture_output=True, text=True).stdout
    return float(json.loads(output)["robustness"])


def timed(work: Callable[[], float], runs: int) -> tuple[float, float]:
    """Returns the median of the seconds that `work` takes, and its result."""
    seconds, result = [], math.nan
    for _ in range(runs):
        started = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), result


def main() -> int:
    """Prints a line for each deadline. Fails only if the two disagree."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", nargs="?", default="target/release/twtl-lsp")
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--hold", type=int, default=100)
    parser.add_argument("--deadlines", type=int, nargs="+", default=[1_000, 10_000])
    arguments = parser.parse_args()
    print(f"{arguments.rows:,} rows, hold {arguments.hold}; target {TARGET} times faster")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        save_log(log, arguments.rows)
        for deadline in arguments.deadlines:
            task = (log, arguments.hold, deadline)
            theirs, expected = timed(partial(with_rtamt, *task), 1)
            ours, found = timed(partial(with_twtl, arguments.binary, *task), 9)
            print(
                f"deadline {deadline:>7,}: RTAMT {theirs:.2f} s, twtl-lsp {ours * 1e3:.1f} ms, "
                f"{theirs / ours:.0f} times faster; robustness {expected:.4f} and {found:.4f}"
            )
            if not math.isclose(expected, found, abs_tol=1e-9):
                return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
