//! Small random models, and their runs by enumeration.

use std::fmt::{self, Write};
use std::sync::Arc;

use fastrand::Rng;
use twtl_analysis::{Model, Run, System};

use crate::oracle::{self, Formula, LETTERS, Letter, Outcome};

pub(crate) struct Map {
    pub(crate) labels: Vec<Letter>,
    /// From, to, duration.
    edges: Vec<(usize, usize, usize)>,
    /// By edge, in quarters; without one it is the duration, or nothing for staying put.
    costs: Vec<Option<usize>>,
    initial: Vec<usize>,
    pub(crate) waiting: bool,
}

impl Map {
    pub(crate) fn random(rng: &mut Rng) -> Self {
        let states = rng.usize(2..6);
        let mut edges = Vec::new();
        for from in 0..states {
            for branch in 0..[0, 1, 1, 1, 1, 1, 2, 2, 2, 2][rng.usize(..10)] {
                let to = if branch == 0 { (from + 1) % states } else { rng.usize(..states) };
                edges.push((from, to, [1, 1, 1, 2, 3, 5][rng.usize(..6)]));
            }
        }
        let initial = if rng.u8(..5) == 0 { vec![0, 1] } else { vec![0] };
        Self {
            labels: (0..states).map(|_| rng.u8(..LETTERS)).collect(),
            initial,
            waiting: rng.u8(..6) == 0,
            costs: edges.iter().map(|_| rng.bool().then(|| rng.usize(..12))).collect(),
            edges,
        }
    }

    pub(crate) fn system(&self) -> System {
        System::new(Arc::new(Model::parse(&self.to_string())), None, self.waiting).unwrap()
    }

    pub(crate) fn moves(&self, state: usize) -> Vec<(usize, usize)> {
        let edges = self.edges.iter().filter(|edge| edge.0 == state).map(|edge| (edge.1, edge.2));
        edges.chain(self.waiting.then_some((state, 1))).collect()
    }

    /// The word of each run, until `is_enough` says so or the run ends. `None` if there are too many.
    pub(crate) fn words(&self, is_enough: impl Fn(&[Letter]) -> bool) -> Option<Vec<Vec<Letter>>> {
        let mut pending: Vec<_> =
            self.initial.iter().map(|&state| (state, vec![self.labels[state]])).collect();
        let mut words = Vec::new();
        while let Some((state, word)) = pending.pop() {
            if word.len() > 40 || words.len() > 300 {
                return None;
            }
            if self.moves(state).is_empty() || is_enough(&word) {
                words.push(word);
                continue;
            }
            for (to, duration) in self.moves(state) {
                pending
                    .push((to, [&word[..], &vec![0; duration - 1], &[self.labels[to]]].concat()));
            }
        }
        Some(words)
    }

    /// The word and the travel, in quarters, of each run that is cut after `length` steps.
    pub(crate) fn travels(&self, length: usize) -> Vec<(Vec<Letter>, usize)> {
        let mut pending: Vec<_> =
            self.initial.iter().map(|&state| (state, vec![self.labels[state]], 0)).collect();
        let mut runs = Vec::new();
        while let Some((state, mut word, travel)) = pending.pop() {
            if word.len() >= length {
                word.truncate(length);
                runs.push((word, travel));
                continue;
            }
            let stay = self.waiting.then_some(((state, state, 1), None));
            let edges = self.edges.iter().copied().zip(self.costs.iter().copied()).chain(stay);
            for ((_, to, duration), cost) in edges.filter(|(edge, _)| edge.0 == state) {
                let cost = cost.unwrap_or(if to == state { 0 } else { 4 * duration });
                pending.push((
                    to,
                    [&word[..], &vec![0; duration - 1], &[self.labels[to]]].concat(),
                    travel + cost,
                ));
            }
        }
        runs
    }

    /// The outcome of φ(k) on every run.
    pub(crate) fn outcomes(&self, formula: &Formula, k: usize) -> Option<Vec<Outcome>> {
        let words = self.words(|word| formula.run(word, 0, k) != Outcome::Open)?;
        Some(words.iter().map(|word| formula.run(word, 0, k)).collect())
    }

    /// Asserts that the model has this run, and returns its word and whether it is at a dead end.
    pub(crate) fn replay(&self, run: &Run, loop_start: Option<u64>) -> (Vec<Letter>, bool) {
        let stops: Vec<(usize, usize)> = run
            .stops
            .iter()
            .map(|stop| (stop.step as usize, stop.name[1..].parse().unwrap()))
            .collect();
        assert!(stops[0].0 == 0 && self.initial.contains(&stops[0].1));
        for pair in stops.windows(2) {
            assert!(
                self.moves(pair[0].1).contains(&(pair[1].1, pair[1].0 - pair[0].0)),
                "no such edge in {run:?}"
            );
        }
        let (last_step, last) = stops[stops.len() - 1];
        let elapsed = run.steps as usize - last_step;
        match loop_start.map(|step| stops.iter().find(|stop| stop.0 == step as usize).unwrap().1) {
            Some(back_to) => {
                assert!(self.moves(last).contains(&(back_to, elapsed)), "no edge closes {run:?}")
            }
            None => assert!(
                elapsed == 1 || self.moves(last).iter().any(|edge| edge.1 >= elapsed),
                "no transit ends {run:?}"
            ),
        }
        let mut word = vec![0; run.steps as usize];
        stops.iter().for_each(|&(step, state)| word[step] = self.labels[state]);
        (word, self.moves(last).is_empty())
    }
}

impl fmt::Display for Map {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let initial: Vec<_> = self.initial.iter().map(|state| format!("'s{state}'")).collect();
        let mut text =
            format!("# waiting: {}\nname map\ninit [{}]\n;\n", self.waiting, initial.join(", "));
        for (state, &letter) in self.labels.iter().enumerate() {
            writeln!(text, "s{state} {{'prop': {:?}}}", oracle::names(letter).collect::<Vec<_>>())?;
        }
        text += ";\n";
        self.edges.iter().zip(&self.costs).enumerate().try_for_each(
            |(key, ((from, to, duration), cost))| {
                let cost =
                    cost.map(|cost| format!(", 'cost': {}", cost as f64 / 4.0)).unwrap_or_default();
                writeln!(text, "s{from} s{to} {{'key': {key}, 'duration': {duration}{cost}}}")
            },
        )?;
        out.write_str(&text)
    }
}
