//! `compare`, with all its shortcuts, against all words and against the plain product.

use fastrand::Rng;
use twtl_analysis::{Budget, DfaKind, Difference, Relation, Undecided};

use crate::oracle::Formula::{self, *};
use crate::oracle::{CONDITIONS, all_words};
use crate::{for_seeds, generate, spec};

fn compare(first: impl ToString, second: impl ToString) -> Difference {
    let (first, second) = (first.to_string(), second.to_string());
    let found = spec(&first).compare(&spec(&second), &Budget::default());
    found.unwrap_or_else(|cause| panic!("{first} and {second}: {cause}"))
}

fn relation(only_first: bool, only_second: bool) -> Relation {
    match (only_first, only_second) {
        (false, false) => Relation::Equivalent,
        (true, false) => Relation::Stronger,
        (false, true) => Relation::Weaker,
        (true, true) => Relation::Incomparable,
    }
}

/// One small change, anywhere in the formula.
fn edited(rng: &mut Rng, formula: &Formula) -> Formula {
    let moved = |rng: &mut Rng, n: usize| if rng.bool() { n + 1 } else { n.saturating_sub(1) };
    let deeper = |rng: &mut Rng, f: &Formula| Box::new(edited(rng, f));
    match (formula.clone(), rng.u8(..8)) {
        (Hold(steps, _), 0..3) => Hold(steps, rng.usize(..CONDITIONS.len())),
        (Hold(steps, condition), _) => Hold(moved(rng, steps), condition),
        (Window(f, a, b), 0) => Window(f, moved(rng, a), b),
        (Window(f, a, b), 1..5) => Window(f, a, moved(rng, b)),
        (Window(f, a, b), _) => Window(deeper(rng, &f), a, b),
        (Within(f, _) | During(f, ..), 0) => *f,
        (Within(f, b), 1..5) => Within(f, moved(rng, b)),
        (Within(f, b), _) => Within(deeper(rng, &f), b),
        (During(f, _, a, b), 1) => During(f, rng.usize(..CONDITIONS.len()), a, b),
        (During(f, condition, a, b), 2..6) => During(f, condition, moved(rng, a), moved(rng, b)),
        (During(f, condition, a, b), _) => During(deeper(rng, &f), condition, a, b),
        (Not(f), _) => Not(deeper(rng, &f)),
        (While(f, _), 0) => *f,
        (While(f, _), 1 | 2) => While(f, rng.usize(..CONDITIONS.len())),
        (While(f, condition), _) => While(deeper(rng, &f), condition),
        (And(f, g) | Or(f, g) | Then(f, g) | Implies(f, g), choice) => {
            let join = match formula {
                And(..) => And,
                Or(..) => Or,
                Then(..) => Then,
                _ => Implies,
            };
            match choice {
                0 => *f,
                1 => join(g, f),
                2..5 => join(deeper(rng, &f), g),
                _ => join(f, deeper(rng, &g)),
            }
        }
    }
}

#[test]
fn the_relation_is_that_of_all_words() {
    const LENGTH: usize = 5;
    for_seeds(400, |rng| {
        let first = generate::short_formula(rng, LENGTH);
        let mut seconds = std::iter::repeat_with(|| match rng.u8(..5) {
            0 => generate::formula(rng),
            _ => edited(rng, &first),
        });
        let Some(second) = seconds.by_ref().take(50).find(|it| it.bounds()[2] < LENGTH) else {
            return;
        };
        let ends: Vec<_> = all_words(LENGTH)
            .map(|word| (first.finish(&word, 0), second.finish(&word, 0)))
            .collect();
        let expected = relation(
            ends.iter().any(|ends| matches!(ends, (Some(_), None))),
            ends.iter().any(|ends| matches!(ends, (None, Some(_)))),
        );
        let same_finish = ends.iter().all(|(first, second)| first == second);
        let found = compare(&first, &second);
        assert_eq!(
            (found.relation, found.same_finish),
            (expected, Ok(same_finish)),
            "{first} and {second}"
        );
    });
}

/// By the minimal DFA of the product, which leaves nothing out.
fn by_product(first: &str, second: &str) -> Relation {
    let has_word = |x, y| {
        let size =
            spec(format!("({x}) & !({y})")).automaton_size(DfaKind::Written, &Budget::default());
        size.unwrap().states > 0
    };
    relation(has_word(first, second), has_word(second, first))
}

#[test]
fn leaving_out_shared_parts_changes_nothing() {
    for_seeds(600, |rng| {
        let core = generate::short_formula(rng, 9);
        let mut pair = [edited(rng, &core).to_string(), core.to_string()];
        for _ in 0..rng.usize(1..3) {
            let shared = generate::short_formula(rng, 6);
            let around =
                ["S * F", "F * S", "F * S", "S & F", "F | S", "!F", "[F]^[1, 6]", "F while !B"];
            let around = around[rng.usize(..around.len())].replace('S', &format!("({shared})"));
            pair = pair.map(|inner| around.replace('F', &format!("({inner})")));
        }
        let [first, second] = pair;
        let found = compare(&first, &second);
        assert_eq!(found.relation, by_product(&first, &second), "{first} and {second}");
        // A step that nothing else reads shows when each has finished.
        let marked = by_product(&format!("({first}) * End"), &format!("({second}) * End"));
        assert_eq!(found.same_finish, Ok(marked == Relation::Equivalent), "{first} and {second}");
    });
}

#[test]
fn comparisons_of_both_formulas_share_one_scale() {
    for_seeds(300, |rng| {
        let shape = generate::short_formula(rng, 7).to_string();
        let [first, second] = [(); 2].map(|()| {
            ["A", "B"].iter().fold(shape.clone(), |text, name| {
                let sign = ["<", "<=", ">", ">=", "==", "!="][rng.usize(..6)];
                text.replace(name, &format!("(x {sign} {})", rng.u8(..3)))
            })
        });
        let found = compare(&first, &second).relation;
        assert_eq!(found, by_product(&first, &second), "{first} and {second}");
    });
}

#[test]
fn a_shared_part_counts_where_it_matters() {
    let cases = [
        // The rest starts on another step.
        ("[A]^[0, 2] * B", "([A]^[0, 2] * true) * B", Relation::Incomparable),
        ("([A]^[0, 1] | [B]^[0, 5]) * C", "([A]^[0, 2] | [B]^[0, 5]) * C", Relation::Incomparable),
        // Nothing satisfies what they share.
        ("A * (B & !B)", "C * (B & !B)", Relation::Equivalent),
        ("(H^1 B & (true * !B)) * A", "(H^1 B & (true * !B)) * C", Relation::Equivalent),
        ("H^3 A & [A]^[0, 2]", "H^3 A & [A]^[0, 1]", Relation::Equivalent),
        // A signal may have no value.
        ("x < 1", "!(x >= 1)", Relation::Weaker),
        ("x", "x > 0", Relation::Incomparable),
    ];
    for (first, second, expected) in cases {
        assert_eq!(compare(first, second).relation, expected, "{first} and {second}");
    }
}

#[test]
fn the_work_follows_neither_the_deadlines_nor_the_shared_tasks() {
    let task = |n, hold, deadline| format!("[H^{hold} T{n}]^[0, {deadline}]");
    for (operator, tail) in
        [(" * ", ""), (" * ", " while !Wet"), (" & ", " while !Wet"), (" | ", "")]
    {
        let mission = |changed, hold, deadline| {
            let tasks = (0..20)
                .map(|n| if n == changed { task(n, hold, deadline) } else { task(n, 2, 10_000) });
            spec(tasks.collect::<Vec<_>>().join(operator) + tail)
        };
        for changed in [0, 9, 19] {
            let relation = |hold, deadline| {
                let other = mission(changed, hold, deadline);
                mission(0, 2, 10_000).compare(&other, &Budget::new(20_000)).map(|it| it.relation)
            };
            assert_eq!(relation(2, 10_001), Ok(Relation::Weaker), "{operator}{changed}");
            assert_eq!(relation(2, 9_000), Ok(Relation::Stronger), "{operator}{changed}");
            let is_followed = operator == " * " && changed < 19;
            let longer = if is_followed { Relation::Incomparable } else { Relation::Stronger };
            assert_eq!(relation(3, 10_000), Ok(longer), "{operator}{changed}");
        }
    }
}

#[test]
fn a_long_hold_is_passed_at_once() {
    let [old, new] = [300, 301].map(|hold| spec(format!("[H^{hold} A]^[0, 900] * [B]^[0, 900]")));
    let found = old.compare(&new, &Budget::new(200_000)).map(|it| it.relation);
    assert_eq!(found, Ok(Relation::Incomparable));
}

#[test]
fn running_out_of_budget_is_no_relation() {
    let whole = spec("[A]^[0, 2000]");
    let halves = spec("[A]^[0, 1000] | [A]^[1001, 2000]");
    assert_eq!(whole.compare(&halves, &Budget::new(500)).err(), Some(Undecided::OutOfBudget));
    assert_eq!(whole.compare(&halves, &Budget::default()).unwrap().same_finish, Ok(true));
}
