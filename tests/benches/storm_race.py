"""Times Storm and twtl-lsp on the floors of `probability.rs`, and compares their probabilities.

Storm gets the product as a PRISM program that is written here, without any help from twtl-lsp.

Usage: python tests/benches/storm_race.py [BINARY], with `stormpy` installed from PyPI.
"""

import argparse
import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import stormpy

Room = tuple[int, int]

# For each side of a floor, the deadline of each task and their rooms.
MISSIONS: dict[int, tuple[int, list[Room]]] = {
    30: (44, [(2, 0), (0, 1), (2, 2)]),
    100: (132, [(5, 5), (1, 9), (8, 7), (9, 0)]),
    200: (171, [(6, 6), (13, 12), (19, 18)]),
}
# Clockwise, so that the neighbours of a heading are its sides.
HEADINGS = [("north", 0, -1), ("east", 1, 0), ("south", 0, 1), ("west", -1, 0)]


def symbol(x: int, y: int, sites: list[Room]) -> str:
    """Rooms of 9 by 9 with a door in each wall. One in ten has a hazard in its middle."""
    room, inside = (x // 10, y // 10), (x % 10, y % 10)
    if (inside[0] == 9 and inside[1] not in (3, 4)) or (inside[1] == 9 and inside[0] not in (5, 6)):
        return "#"
    if room in sites:
        return "abcd"[sites.index(room)] if inside == (4, 4) else "."
    is_middle = all(2 <= it <= 6 for it in inside)
    return "X" if is_middle and (room[0] + 4 * room[1]) % 10 == 5 else "."


def program(side: int, deadline: int, sites: list[Room]) -> str:
    """The same floor and the mission's automaton, which reads a cell as the robot leaves it."""
    lines = ["mdp"]
    for name, dx, dy in HEADINGS:
        x, y = f"(x+{dx + 10})", f"(y+{dy + 10})"
        column, row = f"mod({x},10)", f"mod({y},10)"
        wall = f"({column}=9 & {row}!=3 & {row}!=4) | ({row}=9 & {column}!=5 & {column}!=6)"
        inside = f"{x}>=10 & {y}>=10 & {x}<{side + 10} & {y}<{side + 10}"
        lines.append(f"formula can_{name} = {inside} & !({wall});")
    at_site = [f"(task={n} & x={10 * x + 4} & y={10 * y + 4})" for n, (x, y) in enumerate(sites)]
    elsewhere = [f"!(floor(x/10)={x} & floor(y/10)={y})" for x, y in sites]
    lines += [
        f"formula there = {' | '.join(at_site)};",
        "formula hazard = mod(x,10)>=2 & mod(x,10)<=6 & mod(y,10)>=2 & mod(y,10)<=6"
        f" & mod(floor(x/10)+4*floor(y/10),10)=5 & {' & '.join(elsewhere)};",
        "formula finishes = there & held=2;",
        f"formula goes_on = task<{len(sites)} & !hazard & (finishes | used<{deadline});",
        f"module robot x: [0..{side}]; y: [0..{side}]; [stay] true -> true;",
    ]
    ends = [
        f"(x'=can_{name} ? x+({dx}) : x) & (y'=can_{name} ? y+({dy}) : y)"
        for name, dx, dy in HEADINGS
    ]
    for n, (name, _, _) in enumerate(HEADINGS):
        left, right = ends[n - 1], ends[(n + 1) % 4]
        lines.append(f"[{name}] can_{name} -> 0.8: {ends[n]} + 0.1: {left} + 0.1: {right};")
    lines += [
        "endmodule",
        f"module mission task: [0..{len(sites)}]; used: [0..{deadline}]; held: [0..2];",
    ]
    lines += [
        f"[{name}] goes_on -> (task'=finishes ? task+1 : task) & (used'=finishes ? 0 : used+1)"
        " & (held'=there & !finishes ? held+1 : 0);"
        for name in ["stay", *(name for name, _, _ in HEADINGS)]
    ]
    return "\n".join([*lines, "endmodule", ""])


def with_storm(folder: str, side: int) -> tuple[float, float, int]:
    """The CPU seconds to build and check, the probability, and the number of states."""
    deadline, sites = MISSIONS[side]
    path = Path(folder, "floor.prism")
    path.write_text(program(side, deadline, sites), encoding="utf-8")
    started = time.process_time()
    parsed = stormpy.parse_prism_program(str(path))
    question = stormpy.parse_properties(f"Pmax=? [F task={len(sites)}]", parsed)
    model = stormpy.build_model(parsed, question)
    probability = stormpy.model_checking(model, question[0]).get_value(model.initial_states[0])
    return time.process_time() - started, probability, model.nr_states


def with_twtl(binary: str, folder: str, side: int) -> tuple[float, float]:
    """The CPU seconds of a whole run of the command, and the probability."""
    deadline, sites = MISSIONS[side]
    rows = ["".join(symbol(x, y, sites) for x in range(side)) for y in range(side)]
    path = Path(folder, "floor.ts")
    path.write_text("\n  ".join(["!Grid\nslip: 0.2\ninit: [[0, 0]]\nmap: |", *rows]), "utf-8")
    formula = " * ".join(f"[H^2 {site}]^[0, {deadline}]" for site in "abcd"[: len(sites)])
    command = [binary, "probability", "-e", f"{formula} while !X", "--model", str(path)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run([*command, "--format", "json"], check=True, capture_output=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, json.loads(output)["probability"]


def main() -> int:
    """Prints a line for each floor. Fails only if the two disagree."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", nargs="?", default="target/release/twtl-lsp")
    parser.add_argument("--floors", type=int, nargs="+", choices=MISSIONS, default=[30, 100])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for side in arguments.floors:
            theirs, expected, states = with_storm(folder, side)
            ours, found = with_twtl(arguments.binary, folder, side)
            print(
                f"floor {side}: Storm {theirs:.2f} s for {states:,} states, twtl-lsp {ours:.3f} s; "
                f"probability {expected:.12f} and {found:.12f}"
            )
            if not math.isclose(expected, found, abs_tol=1e-9):
                return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
