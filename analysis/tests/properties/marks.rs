//! The marks of each step, against judging the word that ends there.

use std::ops::{ControlFlow, Range};

use fastrand::Rng;
use twtl_analysis::{Budget, Mark, Moment, Part, Replay, Verdict};

use crate::oracle::Formula::{self, *};
use crate::oracle::{self, INFINITY, Letter, Outcome};
use crate::{for_seeds, generate, spec};

fn moments(replay: &Replay, steps: Range<u64>) -> Vec<Moment<'_>> {
    let mut moments = Vec::new();
    let keep = |moment| {
        moments.push(moment);
        ControlFlow::Continue(())
    };
    replay.visit(steps, &Budget::default(), keep).unwrap();
    moments
}

fn is_condition(formula: &Formula) -> bool {
    match formula {
        Hold(steps, _) => *steps == 0,
        Not(f) => is_condition(f),
        And(f, g) | Or(f, g) | Implies(f, g) => is_condition(f) && is_condition(g),
        Then(..) | Window(..) | While(..) | During(..) | Within(..) => false,
    }
}

/// What a part gets to see, and whether something around it has ended there.
#[derive(Clone, Copy)]
struct Sight<'a> {
    word: &'a [Letter],
    is_over: bool,
    k: usize,
}

/// Reads the parts of a moment in order, beside the formula.
struct Checker<'a> {
    moment: &'a Moment<'a>,
    next: usize,
    countdowns: usize,
    case: &'a str,
}

impl<'a> Checker<'a> {
    fn expect(&mut self, start: Option<usize>, outcome: &Outcome, is_over: bool) -> &'a Part<'a> {
        let (mark, end) = match *outcome {
            Outcome::Finishes(end, _) => (Mark::Finished, Some(end as u64)),
            Outcome::Fails(end) => (Mark::Failed, Some(end as u64)),
            Outcome::Open if is_over => (Mark::Dropped, None),
            Outcome::Open if start.is_some() => (Mark::Running, None),
            Outcome::Open => (Mark::Waiting, None),
        };
        let part = &self.moment.parts[self.next];
        self.next += 1;
        let expected = (mark, start.map(|start| start as u64), end);
        assert_eq!((part.mark, part.start, part.end), expected, "{}: {}", self.case, part.label);
        part
    }

    fn check(&mut self, formula: &Formula, start: Option<usize>, sight: Sight) -> Outcome {
        let start = start.filter(|&start| start < sight.word.len());
        let outcome = start.map_or(Outcome::Open, |start| formula.run(sight.word, start, sight.k));
        let part = self.expect(start, &outcome, sight.is_over);
        let cut = |end| Sight { word: &sight.word[..=end as usize], is_over: true, ..sight };
        let inside = part.end.map_or(sight, cut);
        let negated = Sight { k: 0, ..inside };
        match formula {
            _ if is_condition(formula) => {}
            Hold(..) => {}
            Not(f) => drop(self.check(f, start, negated)),
            And(f, g) | Or(f, g) | Implies(f, g) => {
                self.check(f, start, if matches!(formula, Implies(..)) { negated } else { inside });
                self.check(g, start, inside);
            }
            Then(f, g) => {
                let first = self.check(f, start, inside);
                let next = if let Outcome::Finishes(end, _) = first { Some(end + 1) } else { None };
                self.check(g, next, inside);
            }
            While(f, condition) => {
                self.check(f, start, inside);
                let kept = start.map(|start| Hold(INFINITY, *condition).run(inside.word, start, 0));
                let kept = match outcome {
                    Outcome::Finishes(..) => outcome.clone(),
                    _ => kept.unwrap_or(Outcome::Open),
                };
                self.expect(start, &kept, inside.is_over);
            }
            During(f, condition, a, b) => {
                self.check(f, start, inside);
                let first = start.map(|start| start + a).filter(|&first| first < inside.word.len());
                let kept =
                    match first.map(|first| Hold(b - a, *condition).run(inside.word, first, 0)) {
                        Some(Outcome::Open) if matches!(outcome, Outcome::Finishes(..)) => {
                            outcome.clone()
                        }
                        kept => kept.unwrap_or(Outcome::Open),
                    };
                self.expect(first, &kept, inside.is_over);
            }
            Within(f, deadline) => {
                self.check_countdown(part, *deadline);
                self.check(f, start, inside);
            }
            Window(f, opens, deadline) => {
                self.check_countdown(part, *deadline);
                let attempt = self.moment.parts[self.next].start.map(|start| start as usize);
                let first = start.map_or(usize::MAX, |start| start + opens);
                self.check_attempt(f, first, attempt, &outcome, inside);
                self.check(f, attempt, inside);
            }
        }
        outcome
    }

    fn check_countdown(&mut self, part: &Part, deadline: usize) {
        if let (Mark::Running, Some(start)) = (part.mark, part.start) {
            let own = self.moment.windows.iter().find(|it| it.part + 1 == self.next);
            let left = start as i64 + deadline as i64 - self.moment.step as i64;
            assert_eq!(own.map(|it| it.left), Some(left), "{}", self.case);
            self.countdowns += 1;
        }
    }

    fn check_attempt(
        &self,
        body: &Formula,
        first: usize,
        shown: Option<usize>,
        window: &Outcome,
        sight: Sight,
    ) {
        let run = |start| body.run(sight.word, start, sight.k);
        let mut attempts = first..sight.word.len();
        assert!(shown.is_none_or(|start| attempts.contains(&start)), "{}", self.case);
        if let Outcome::Finishes(end, tau) = window {
            let counted = Outcome::Finishes(*end, tau[..tau.len() - 1].to_vec());
            assert_eq!(shown.map(run), Some(counted), "{}", self.case);
            return;
        }
        let oldest = attempts.find(|&start| run(start) == Outcome::Open);
        if starts_with_a_window(body) {
            assert_eq!(shown.map(run), oldest.map(run), "{}", self.case);
        } else {
            assert_eq!(shown, oldest, "{}", self.case);
        }
    }
}

fn starts_with_a_window(formula: &Formula) -> bool {
    matches!(formula, Window(..)) || matches!(formula, Then(f, _) if starts_with_a_window(f))
}

fn compare_with_each_prefix(seeds: u64, formula: fn(&mut Rng) -> Formula) {
    let mut seen = Vec::new();
    for_seeds(seeds, |rng| {
        let (formula, budget) = (formula(rng), Budget::default());
        let spec = spec(&formula);
        for word in (0..6).map(|_| generate::word(rng, 12)) {
            let k =
                formula.relaxed(&word).and_then(|it| it.relaxation).unwrap_or(0).max(0) as usize;
            let replay = spec.replay(&oracle::word(&word), &budget).unwrap();
            let all = moments(&replay, 0..u64::MAX);
            assert_eq!(all.len(), word.len());
            for (step, moment) in all.iter().enumerate() {
                let (prefix, case) =
                    (&word[..=step], &format!("{formula} on {word:?}, step {step}"));
                let mut checker = Checker { moment, next: 0, countdowns: 0, case };
                checker.check(&formula, Some(0), Sight { word: prefix, is_over: false, k });
                assert_eq!(checker.next, moment.parts.len(), "{case}");
                assert_eq!(checker.countdowns, moment.windows.len(), "{case}");

                let evaluation = spec.evaluate(&oracle::word(prefix), &budget).unwrap();
                let whole = &moment.parts[0];
                let is_saved =
                    whole.mark == Mark::Running && !moment.remaining.contains("; but no");
                if k == 0 {
                    assert_eq!(is_saved, evaluation.verdict == Verdict::Pending, "{case}");
                    let is_satisfied = evaluation.verdict == Verdict::Satisfied;
                    assert_eq!(whole.mark == Mark::Finished, is_satisfied, "{case}");
                }
                if whole.mark == Mark::Finished {
                    assert_eq!(whole.end, evaluation.end, "{case}");
                }

                let alone = moments(&replay, moment.step..moment.step + 1);
                assert_eq!(format!("{:?}", alone[0]), format!("{moment:?}"), "{case}");
                let ranges = replay.in_source(moment);
                assert!(ranges.windows(2).all(|it| it[0].0.end() <= it[1].0.start()), "{case}");
                for (index, part) in moment.parts.iter().enumerate() {
                    assert!(ranges.iter().any(|it| it.1 == index), "{case}: {}", part.label);
                    seen.extend(Some(part.mark).filter(|mark| !seen.contains(mark)));
                }
            }
        }
    });
    assert_eq!(seen.len(), 5);
}

#[test]
fn marks_are_the_outcomes_on_each_prefix() {
    compare_with_each_prefix(500, generate::formula);
}

#[test]
fn the_attempt_that_is_shown_is_under_way() {
    compare_with_each_prefix(200, generate::waiting_attempts);
}
