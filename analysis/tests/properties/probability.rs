//! Probabilities and policies against a search of the whole tree of runs.

use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use twtl_analysis::{Budget, Detail, Mdp, Model, Probability, Relaxation, Slips, Spec, System};
use twtl_syntax::mission::Chance;

use crate::generate::short_formula;
use crate::oracle::{self, Formula, LETTERS, Letter, Outcome};
use crate::{for_seeds, spec};

/// The chance, end and duration of each outcome, with the likeliest first.
type Action = Vec<(f64, usize, usize)>;

struct Case {
    formula: Formula,
    labels: Vec<Letter>,
    actions: Vec<Vec<Action>>,
    /// With their chances, which count if the model is `!Markov`.
    starts: &'static [(usize, f64)],
    is_markov: bool,
    is_assert: bool,
    slips: Slips,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let states = rng.usize(3..8);
        let action = |rng: &mut Rng| {
            let chances: &[f64] =
                [&[1.0][..], &[0.7, 0.3], &[0.5, 0.5], &[0.6, 0.3, 0.1]][rng.usize(..4)];
            let ends = chances.iter().zip(rng.usize(..states)..);
            ends.map(|(&chance, to)| (chance, to % states, [1, 1, 1, 2, 3][rng.usize(..5)]))
                .collect()
        };
        let actions = |rng: &mut Rng| {
            (0..[0, 1, 1, 1, 2, 2, 2, 3][rng.usize(..8)]).map(|_| action(rng)).collect()
        };
        Self {
            formula: short_formula(rng, 6),
            labels: (0..states).map(|_| rng.u8(..LETTERS)).collect(),
            actions: (0..states).map(|_| actions(rng)).collect(),
            starts: if rng.bool() { &[(0, 1.0)] } else { &[(0, 0.25), (1, 0.75)] },
            is_markov: rng.bool(),
            is_assert: rng.u8(..4) == 0,
            slips: if rng.u8(..4) == 0 { Slips::WorstCase } else { Slips::AsStated },
        }
    }

    fn model(&self) -> String {
        let starts: Vec<_> =
            self.starts.iter().map(|(state, chance)| format!("s{state}: {chance}")).collect();
        let tag = if self.is_markov { "!Markov" } else { "!Ts" };
        let mut text = format!("{tag}\ninit: {{{}}}\ngraph:\n  nodes:\n", starts.join(", "));
        for (state, &letter) in self.labels.iter().enumerate() {
            writeln!(
                text,
                "    s{state}: {{prop: {:?}}}",
                oracle::names(letter).collect::<Vec<_>>()
            )
            .unwrap();
        }
        text += "  edges:\n";
        for (from, actions) in self.actions.iter().enumerate() {
            for (control, action) in actions.iter().enumerate() {
                for (chance, to, duration) in action {
                    let attributes =
                        format!("control: {control}, prob: {chance}, duration: {duration}");
                    writeln!(text, "    - [s{from}, s{to}, {{{attributes}}}]").unwrap();
                }
            }
        }
        text
    }

    fn subject(&self) -> (Spec, Mdp, String) {
        let mission =
            format!("{} s = {}", if self.is_assert { "assert" } else { "spec" }, self.formula);
        let system = System::new(Arc::new(Model::parse(&self.model())), None, false).unwrap();
        let context = format!("{mission}\n{:?}\n{}", self.slips, self.model());
        (spec(mission), Mdp::new(&system, self.slips).unwrap(), context)
    }

    fn pick(&self, chances: impl Iterator<Item = f64>) -> f64 {
        chances.reduce(if self.is_assert { f64::min } else { f64::max }).unwrap_or(0.0)
    }

    fn extended(&self, word: &[Letter], to: usize, duration: usize) -> Vec<Letter> {
        [word, &vec![0; duration - 1], &[self.labels[to]]].concat()
    }

    fn chance_from(&self, state: usize, word: &[Letter], k: usize) -> f64 {
        let of_action = |action: &Action| {
            let ends = action.iter().map(|&(_, to, duration)| {
                self.chance_from(to, &self.extended(word, to, duration), k)
            });
            let ends: Vec<_> = ends.collect();
            match self.slips {
                Slips::AsStated => {
                    action.iter().zip(ends).map(|(outcome, end)| outcome.0 * end).sum()
                }
                _ => {
                    action[0].0 * ends[0]
                        + (1.0 - action[0].0) * ends.iter().copied().fold(1.0, f64::min)
                }
            }
        };
        match self.formula.run(word, 0, k) {
            Outcome::Finishes(..) => 1.0,
            Outcome::Fails(_) => 0.0,
            Outcome::Open => self.pick(self.actions[state].iter().map(of_action)),
        }
    }

    fn chance(&self, k: usize) -> f64 {
        let from = |state: usize| self.chance_from(state, &[self.labels[state]], k);
        match self.is_markov {
            true => self.starts.iter().map(|&(state, chance)| chance * from(state)).sum(),
            false => self.pick(self.starts.iter().map(|start| from(start.0))),
        }
    }
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-10
}

/// The index of one of `chances`, each with its chance.
fn draw(rng: &mut Rng, chances: impl Iterator<Item = f64>) -> usize {
    let mut left = rng.f64();
    chances.take_while(|chance| (left -= chance, left > 0.0).1).count()
}

#[test]
fn every_figure_is_that_of_the_tree_of_runs() {
    let (budget, mut uncertain) = (Budget::default(), 0);
    for_seeds(400, |rng| {
        let case = Case::random(rng);
        let ((spec, mdp, context), expected) = (case.subject(), case.chance(0));
        let found: Probability = spec.probability(&mdp, None, Detail::Explained, &budget).unwrap();
        assert!(is_close(found.probability, expected), "{found:?} {expected} {context}");
        assert_eq!(
            (found.probability == 0.0, found.probability == 1.0),
            (expected == 0.0, is_close(expected, 1.0)),
            "{context}"
        );
        let policy = spec.policy(&mdp, &budget).unwrap();
        assert!(is_close(policy.probability(), expected), "{context}");
        for (state, &label) in (0..).zip(&case.labels) {
            let expected = case.chance_from(state as usize, &[label], 0);
            let value = policy.start(state).map_or(0.0, |at| policy.value(state, at));
            assert!(is_close(found.from_states[state as usize], expected), "s{state} {context}");
            assert!(is_close(value, expected), "s{state} {context}");
        }
        let has_route = if case.is_assert { found.probability < 1.0 } else { expected > 0.0 };
        let is_satisfied =
            found.route.map(|it| it.evaluation.verdict == twtl_analysis::Verdict::Satisfied);
        assert_eq!(is_satisfied, has_route.then_some(!case.is_assert), "{context}");
        uncertain += usize::from(expected > 0.0 && expected < 0.999);
    });
    assert!(uncertain > 60, "only {uncertain} cases were uncertain");
}

#[test]
fn the_relaxation_is_the_least_and_none_is_ruled_out_wrongly() {
    let (budget, mut seen) = (Budget::new(20_000), [0; 2]);
    for_seeds(300, |rng| {
        let (case, required) = (Case::random(rng), [0.33, 0.77, 1.0][rng.usize(..3)]);
        let (spec, mdp, context) = case.subject();
        let found =
            spec.probability(&mdp, Chance::new(required).ok(), Detail::Figures, &budget).unwrap();
        let tried = (0..3)
            .take_while(|&k| k == 0 || case.formula.bounds()[2] + k * case.formula.windows() < 8);
        let tried: Vec<_> = tried.map(|k| case.chance(k)).collect();
        let least = tried.iter().position(|&chance| chance > required - 1e-12);
        let steps = found.relaxation().map(|steps| steps as usize);
        assert_eq!(steps.filter(|&steps| steps < tried.len()), least, "{required} {context}");
        if let Some((_, Relaxation::Never { at_most: Some(most) })) = found.requirement {
            assert!(tried.iter().all(|&chance| chance <= most + 1e-9), "{context}");
            seen[0] += 1;
        }
        seen[1] += usize::from(least > Some(0));
    });
    assert!(seen.iter().all(|&count| count > 5), "{seen:?}");
}

#[test]
fn simulating_the_policy_gives_its_probability() {
    const RUNS: u32 = 1_000;
    for_seeds(25, |rng| {
        let random =
            |rng: &mut Rng| Case { is_markov: true, slips: Slips::AsStated, ..Case::random(rng) };
        let case = std::iter::repeat_with(|| random(rng))
            .find(|it| (0.05..0.95).contains(&it.chance(0)))
            .unwrap();
        let (spec, mdp, context) = case.subject();
        let policy = spec.policy(&mdp, &Budget::default()).unwrap();
        let mut succeeds = || {
            let mut state = case.starts[draw(rng, case.starts.iter().map(|start| start.1))].0;
            let (mut word, mut at) = (vec![case.labels[state]], policy.start(state as u32));
            while let Some(action) = at.and_then(|at| policy.action(state as u32, at)) {
                let outcomes = &case.actions[state][action];
                let (_, to, duration) = outcomes[draw(rng, outcomes.iter().map(|it| it.0))];
                at = at.and_then(|at| policy.arrive(at, to as u32, duration as u32));
                (state, word) = (to, case.extended(&word, to, duration));
            }
            matches!(case.formula.run(&word, 0, 0), Outcome::Finishes(..))
        };
        let share = (0..RUNS).filter(|_| succeeds()).count() as f64 / f64::from(RUNS);
        let stated = policy.probability();
        let deviation = (stated * (1.0 - stated) / f64::from(RUNS)).sqrt();
        assert!((share - stated).abs() < 5.0 * deviation, "{share} {stated} {context}");
    });
}

#[test]
fn among_equally_good_actions_the_policy_takes_the_soonest() {
    let model = Arc::new(Model::parse("!Grid\ninit: S\nmap: |\n  ..S..A\n"));
    let mdp = Mdp::new(&System::new(model, None, false).unwrap(), Slips::AsStated).unwrap();
    let (spec, budget) = (spec("[A]^[0, 50]"), Budget::default());
    let policy = spec.policy(&mdp, &budget).unwrap();
    let at = policy.start(2).unwrap();
    assert_eq!(policy.action_values(2, at), [1.0; 3]);
    assert_eq!(policy.actions(2)[policy.action(2, at).unwrap()].name, "east");
    let found = spec.probability(&mdp, None, Detail::Explained, &budget).unwrap();
    assert_eq!(found.route.unwrap().run.steps, 4);
}

/// Large enough for its sweeps to be shared between threads.
#[test]
fn a_large_floor_agrees_with_the_same_corner_of_a_small_one() {
    let chance = |side: usize| {
        let row = |y| {
            format!(
                "  {}\n",
                (0..side)
                    .map(|x| match (side - x, side - y) {
                        (1, 1) => 'S',
                        (2, 2) => 'A',
                        _ => '.',
                    })
                    .collect::<String>()
            )
        };
        let map: String = (0..side).map(row).collect();
        let model = Arc::new(Model::parse(&format!("!Grid\nslip: 0.2\ninit: S\nmap: |\n{map}")));
        let mdp = Mdp::new(&System::new(model, None, false).unwrap(), Slips::AsStated).unwrap();
        spec("[A]^[0, 4]")
            .probability(&mdp, None, Detail::Figures, &Budget::default())
            .unwrap()
            .probability
    };
    assert_eq!(chance(170), chance(7));
}
