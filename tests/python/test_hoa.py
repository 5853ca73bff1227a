"""Spot reads the HOA, and decides inclusion by its own means."""

import random
import re
import warnings
from collections import Counter

import pytest
from support import command

import twtl

pytestmark = pytest.mark.filterwarnings("ignore::twtl.TwtlWarning")

RELATIONS = {
    (True, True): "equivalent",
    (True, False): "stronger",
    (False, True): "weaker",
    (False, False): "incomparable",
}
SIGNALS = ["A", "x > 1", "x <= 2", "x == 2", 'm == "a"', 'm != "b"']


@pytest.fixture(scope="module")
def spot():
    # Its bindings warn while they load, and crash if that is an error.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import spot
    return spot


def formula(rng, atoms, depth):
    def part():
        return formula(rng, atoms, depth - 1)

    def condition():
        return f"{rng.choice(['', '', '!'])}({rng.choice(atoms)})"

    match rng.randrange(8) if depth else 0:
        case 0:
            return f"H^{rng.randrange(3)} {condition()}"
        case 1 | 2:
            return f"[{part()}]^[{rng.randrange(2)}, {rng.randrange(3, 8)}]"
        case 3:
            return f"(({part()}) while {condition()})"
        case 4:
            return f"!({part()})"
        case _:
            return f"({part()} {rng.choice('*&|')} {part()})"


def edited(rng, text):
    number = rng.choice(list(re.finditer(r"(?<=H\^)\d|\d(?=\])", text)))
    changed = max(int(number[0]) + rng.choice([-1, 1]), 0)
    return f"{text[: number.start()]}{changed}{text[number.end() :]}"


@pytest.mark.parametrize("atoms", [["A", "B", "C"], SIGNALS], ids=["propositions", "signals"])
def test_spot_agrees_with_compare(spot, atoms):
    seen = Counter()
    for seed in range(150):
        rng = random.Random(seed)
        first = formula(rng, atoms, 3)
        second = formula(rng, atoms, 2) if seed % 4 == 0 else edited(rng, first)
        # Spot knows how comparisons depend on each other only if both automata have them all.
        always = " | ".join([*atoms, "!A"])
        specs = [twtl.Spec(f"({text}) & ({always})") for text in (first, second)]
        one, other = (spot.automaton(spec.automaton().to_hoa()) for spec in specs)
        assert spot.is_deterministic(one)
        relation = RELATIONS[spot.contains(one, other), spot.contains(other, one)]
        assert specs[0].compare(specs[1]).relation == relation, (first, second)
        seen[relation] += 1
    assert seen.keys() == set(RELATIONS.values())


@pytest.mark.parametrize(
    ("arguments", "ltl"),
    [
        (["-e", "[H^1 A]^[0, 2] * B"], "(A & X A & X X B) | (!A & X(A & X A & X X B))"),
        (["-e", "[A]^[0, 2] while !B", "--relaxed"], "!B U (A & !B)"),
        (["-e", "A & !A"], "0"),
        (["-e", "H^2 true"], "1"),
    ],
)
def test_the_command_prints_the_endless_words(spot, arguments, ltl):
    printed = command("automaton", *arguments, "--format", "hoa")
    assert spot.are_equivalent(spot.automaton(printed.stdout), spot.formula(ltl))


def test_names_stay_text(spot):
    hoa = twtl.Spec(r'"a \"b\" \\" & "x > 1" & x > 1').automaton().to_hoa()
    assert len(spot.automaton(hoa).ap()) == 3


def test_a_label_with_exponentially_many_cases_stays_short(spot):
    hoa = twtl.Spec(" & ".join(f"(a{i} | b{i})" for i in range(40))).automaton().to_hoa()
    assert len(hoa) < 20_000
    assert not spot.automaton(hoa).is_empty()
