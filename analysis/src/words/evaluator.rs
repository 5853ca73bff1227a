//! How a formula ends on a word, for given deadlines, in time linear in the word.

use std::ops::Range;

use super::Steps;
use super::attempt_cache::{Attempt, AttemptCache, CachedAttempt};
use super::window_history::Record;
use crate::budget::{Allowance, Decided, Meter};
use crate::formula::{Formula, Guard, Lateness, NO_WINDOW, Node, NodeId, Operator};

/// A deadline that no word reaches, and that can still be added to.
pub(crate) const UNBOUNDED: u64 = u64::MAX / 4;

/// This much work for each step of the word, and each node of the formula, is not charged to the budget.
const FREE_TICKS: u64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    /// The least of two finishes is the one that counts.
    Finished {
        at: u64,
        lateness: Lateness,
    },
    Failed {
        at: u64,
    },
    Open,
}

/// What has been seen of a hold's condition.
#[derive(Clone, Default)]
struct Condition {
    /// The last steps in a row on which it was true.
    stretch: Range<u64>,
    /// One bit for each of the first 64 letters.
    true_on: u64,
    false_on: u64,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Steps(&'a Steps),
    Record(&'a Record),
}

pub(crate) struct Evaluator<'a> {
    pub(super) formula: &'a Formula,
    source: Source<'a>,
    length: u64,
    deadlines: Vec<u64>,
    relaxation: u64,
    conditions: Vec<Condition>,
    attempts: Vec<AttemptCache>,
    /// The windows whose attempts depend on the relaxation.
    caches_of_this_pass: Vec<usize>,
    /// The least relaxation that would let a window finish that failed.
    pub(super) next_finish: Option<Lateness>,
    /// The least relaxation that would keep a window open that failed.
    pub(super) next_open: Option<Lateness>,
    /// Inside the attempts of a window: the step on which the outermost one is due as written.
    outermost_due: Option<u64>,
    /// If set, collects how long each window took, or would have taken without its deadline.
    pub(crate) durations: Option<Vec<(usize, u64)>>,
    /// Work of the tight loops that is not booked yet.
    steps_read: usize,
    meter: Allowance,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(formula: &'a Formula, steps: &'a Steps, meter: &Meter) -> Self {
        Self::over(formula, Source::Steps(steps), steps.letters.len() as u64, meter)
    }

    pub(super) fn replaying(
        formula: &'a Formula,
        record: &'a Record,
        length: u64,
        meter: &Meter,
    ) -> Self {
        Self::over(formula, Source::Record(record), length, meter)
    }

    fn over(formula: &'a Formula, source: Source<'a>, length: u64, meter: &Meter) -> Self {
        Self {
            formula,
            source,
            length,
            deadlines: formula.windows().iter().map(|window| window.deadline).collect(),
            conditions: vec![Condition::default(); formula.size()],
            attempts: vec![AttemptCache::default(); formula.windows().len()],
            caches_of_this_pass: Vec::new(),
            relaxation: 0,
            next_finish: None,
            next_open: None,
            outermost_due: None,
            durations: None,
            steps_read: 0,
            meter: meter.with_allowance(FREE_TICKS * (length + formula.size() as u64)),
        }
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    /// Whether it can tell how the operands of `id` ended.
    pub(super) fn knows_operand_outcomes(&self, id: NodeId) -> bool {
        matches!(self.source, Source::Steps(_)) || self.formula.facts(id).relaxable
    }

    /// The outcome of φ(k).
    pub(crate) fn relaxed_by(&mut self, k: u64) -> Decided<Outcome> {
        self.relax(k);
        self.outcome(self.formula.root(), 0)
    }

    /// Replaces the written deadlines from now on, and gives the outcome.
    pub(crate) fn with_deadlines(&mut self, deadline: impl Fn(usize) -> u64) -> Decided<Outcome> {
        for (index, own) in self.deadlines.iter_mut().enumerate() {
            *own = deadline(index);
        }
        self.start_pass(0);
        self.relaxed_by(0)
    }

    /// Makes each relaxable deadline `k` steps later, and keeps what is known if they already are.
    pub(super) fn relax(&mut self, k: u64) {
        if k != self.relaxation {
            self.start_pass(k);
        }
    }

    pub(super) fn start_pass(&mut self, k: u64) {
        (self.relaxation, self.next_finish, self.next_open) = (k, None, None);
        for index in self.caches_of_this_pass.drain(..) {
            self.attempts[index] = AttemptCache::default();
        }
    }

    pub(super) fn outcome(&mut self, id: NodeId, start: u64) -> Decided<Outcome> {
        self.meter.spend(1 + std::mem::take(&mut self.steps_read))?;
        if start >= self.length {
            return Ok(Outcome::Open);
        }
        let formula = self.formula;
        if let Source::Record(record) = self.source
            && !formula.facts(id).relaxable
        {
            return Ok(record.outcome(id, start));
        }
        Ok(match formula.node(id) {
            Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_) => {
                self.hold(id, start..start + 1)
            }
            Node::Hold { steps: extra, condition } => {
                self.hold(*condition, start..start + extra + 1)
            }
            Node::Not(operand) => match self.outcome(*operand, start)? {
                Outcome::Finished { at, .. } => Outcome::Failed { at },
                Outcome::Failed { at } => Outcome::Finished { at, lateness: NO_WINDOW },
                Outcome::Open => Outcome::Open,
            },
            Node::Chain(Operator::Then, operands) => self.sequence(operands, start)?,
            Node::Chain(operator, operands) => {
                let combine = if *operator == Operator::And { both } else { either };
                let mut outcome = self.outcome(operands[0], start)?;
                for &operand in &operands[1..] {
                    outcome = combine(outcome, self.outcome(operand, start)?);
                }
                outcome
            }
            Node::Window(index) => self.window(*index, start)?,
            Node::Within(index) => self.within(*index, start)?,
            Node::While(_) | Node::During { .. } => {
                let guard = formula.as_guard(id).expect("both are guards");
                let outcome = self.outcome(guard.task, start)?;
                self.breach(guard, start, outcome).map_or(outcome, |at| Outcome::Failed { at })
            }
        })
    }

    /// The first step that a part with this `outcome` has not read.
    pub(super) fn end_of(&self, outcome: Outcome) -> u64 {
        match outcome {
            Outcome::Finished { at, .. } | Outcome::Failed { at } => at + 1,
            Outcome::Open => self.length,
        }
    }

    /// The first step that breaks a `guard` started on `start`, through the step of `ending`.
    pub(super) fn breach(&mut self, guard: Guard, start: u64, ending: Outcome) -> Option<u64> {
        let end = self.end_of(ending);
        let steps = start + guard.from..end.min(start + guard.to + 1);
        if steps.is_empty() {
            return None;
        }
        let seen = match self.source {
            Source::Steps(_) => self.hold(guard.condition, steps),
            Source::Record(record) => record.outcome(guard.condition, start),
        };
        if let Outcome::Failed { at } = seen { (at < end).then_some(at) } else { None }
    }

    #[inline]
    fn hold(&mut self, condition: NodeId, during: Range<u64>) -> Outcome {
        let Source::Steps(steps) = self.source else { return Outcome::Open };
        let seen = &mut self.conditions[condition];
        if !(seen.stretch.start..=seen.stretch.end).contains(&during.start) {
            seen.stretch = during.start..during.start;
        }
        while seen.stretch.end < during.end {
            self.steps_read += 1;
            let Some(&letter) = steps.letters.get(seen.stretch.end as usize) else {
                return Outcome::Open;
            };
            let bit = 1_u64.checked_shl(letter.index()).unwrap_or(0);
            let holds = seen.true_on & bit != 0
                || seen.false_on & bit == 0
                    && self.formula.holds(condition, steps.alphabet.set(letter));
            if !holds {
                seen.false_on |= bit;
                return Outcome::Failed { at: seen.stretch.end };
            }
            seen.true_on |= bit;
            seen.stretch.end += 1;
        }
        Outcome::Finished { at: during.end - 1, lateness: NO_WINDOW }
    }

    fn sequence(&mut self, operands: &[NodeId], mut start: u64) -> Decided<Outcome> {
        let mut worst = NO_WINDOW;
        for &operand in operands {
            match self.outcome(operand, start)? {
                Outcome::Finished { at, lateness } => {
                    (start, worst) = (at + 1, worst.max(lateness))
                }
                unfinished => return Ok(unfinished),
            }
        }
        Ok(Outcome::Finished { at: start - 1, lateness: worst })
    }

    fn window(&mut self, index: usize, start: u64) -> Decided<Outcome> {
        let outer = self.outermost_due;
        self.outermost_due = outer.or(Some(start + self.formula.windows()[index].deadline));
        let best = self.best_attempt(index, start);
        self.outermost_due = outer;
        let task = best?.map_or(Outcome::Open, |Attempt { at, lateness, .. }| Outcome::Finished {
            at,
            lateness,
        });
        Ok(self.by_deadline(index, start, task))
    }

    fn within(&mut self, index: usize, start: u64) -> Decided<Outcome> {
        let task = self.outcome(self.formula.windows()[index].body, start)?;
        Ok(self.by_deadline(index, start, task))
    }

    /// The outcome of a window or a `within` that would end like `task` without its deadline.
    fn by_deadline(&mut self, index: usize, start: u64, task: Outcome) -> Outcome {
        let window = self.formula.windows()[index];
        let closes =
            start + self.deadlines[index] + if window.relaxable { self.relaxation } else { 0 };
        let lateness_at = |step: u64| (step - start) as Lateness - window.deadline as Lateness;
        if let (Outcome::Finished { at, .. }, Some(durations)) = (task, &mut self.durations) {
            durations.push((index, at - start));
        }
        let lower = |least: &mut Option<Lateness>, lateness| {
            if window.relaxable {
                *least = Some(least.unwrap_or(Lateness::MAX).min(lateness));
            }
        };
        match task {
            Outcome::Finished { at, lateness } if at <= closes => {
                let own = if window.relaxable { lateness_at(at) } else { NO_WINDOW };
                return Outcome::Finished { at, lateness: lateness.max(own) };
            }
            Outcome::Finished { at, .. } => {
                // A finish changes nothing while the window around it has closed by then.
                let outer = self.outermost_due.map(|due| at as Lateness - due as Lateness);
                lower(&mut self.next_finish, lateness_at(at).max(outer.unwrap_or(NO_WINDOW)))
            }
            Outcome::Failed { at } => return Outcome::Failed { at: at.min(closes) },
            Outcome::Open if closes >= self.length => return Outcome::Open,
            Outcome::Open => lower(&mut self.next_open, lateness_at(self.length)),
        }
        Outcome::Failed { at: closes }
    }

    /// The attempt that counts for a window started at `start`, whatever its own deadline.
    pub(super) fn best_attempt(&mut self, index: usize, start: u64) -> Decided<Option<Attempt>> {
        let window = self.formula.windows()[index];
        if let Source::Record(record) = self.source {
            let Outcome::Finished { at, lateness } = record.outcome(window.node, start) else {
                return Ok(None);
            };
            return Ok(Some(Attempt { start, at, lateness }));
        }
        let from = start + window.opens;
        let ahead = self.attempts[index].at_or_after(from);
        let until = ahead.map_or(self.length, |known| known.from.min(self.length));
        if until <= from {
            return Ok(ahead.and_then(|known| known.best));
        }
        let own = self.best_starting(window.body, from..until)?;
        let best = better(own, ahead.and_then(|known| known.best));
        if self.attempts[index].is_empty() && self.formula.facts(window.body).relaxable {
            self.caches_of_this_pass.push(index);
        }
        self.attempts[index].insert(CachedAttempt { from, best });
        Ok(best)
    }

    fn best_starting(&mut self, body: NodeId, starts: Range<u64>) -> Decided<Option<Attempt>> {
        if let Some((steps, condition)) = self.formula.as_hold(body) {
            return Ok(self.first_stretch(condition, steps, starts));
        }
        let facts = self.formula.facts(body);
        // Learning wants the durations of all attempts, since it will try other deadlines.
        let leader = self.leading_window(body).filter(|_| self.durations.is_none());
        let (mut best, mut start) = (None::<Attempt>, starts.start);
        while start < starts.end
            && start + facts.bounds.done <= best.map_or(self.length, |best| best.at)
        {
            // Of the starts that wait for the same first task, the last one is the least late.
            if let Some(leader) = leader {
                let Some(first) = self.best_attempt(leader, start)? else { break };
                start = (first.start - self.formula.windows()[leader].opens).min(starts.end - 1);
            }
            if let Outcome::Finished { at, lateness } = self.outcome(body, start)? {
                best = better(best, Some(Attempt { start, at, lateness }));
            }
            start += 1;
        }
        Ok(best)
    }

    /// The window that `id` is, or that it starts with as a sequence.
    pub(super) fn leading_window(&self, id: NodeId) -> Option<usize> {
        match self.formula.node(id) {
            Node::Window(index) => Some(*index),
            Node::Chain(Operator::Then, operands) => self.leading_window(operands[0]),
            _ => None,
        }
    }

    /// A hold that breaks on one step breaks there for every start up to that step.
    fn first_stretch(
        &mut self,
        condition: NodeId,
        extra: u64,
        starts: Range<u64>,
    ) -> Option<Attempt> {
        let mut start = starts.start;
        while start < starts.end {
            match self.hold(condition, start..start + extra + 1) {
                Outcome::Finished { at, lateness } => return Some(Attempt { start, at, lateness }),
                Outcome::Failed { at } => start = at + 1,
                Outcome::Open => break,
            }
        }
        None
    }
}

/// The earlier finish, then the less late one, then the later start.
fn better(first: Option<Attempt>, second: Option<Attempt>) -> Option<Attempt> {
    [second, first].into_iter().flatten().min_by_key(|attempt| (attempt.at, attempt.lateness))
}

fn both(left: Outcome, right: Outcome) -> Outcome {
    use Outcome::{Failed, Finished};
    match (left, right) {
        (Finished { at, lateness }, Finished { at: other, lateness: other_lateness }) => {
            Finished { at: at.max(other), lateness: lateness.max(other_lateness) }
        }
        (Finished { .. }, unfinished) | (unfinished, Finished { .. }) => unfinished,
        (Failed { .. }, _) | (_, Failed { .. }) => left.min(right),
        _ => Outcome::Open,
    }
}

fn either(left: Outcome, right: Outcome) -> Outcome {
    if matches!(left.min(right), Outcome::Finished { .. }) {
        left.min(right)
    } else {
        left.max(right)
    }
}
