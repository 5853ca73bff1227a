//! One backward step for a whole class, several states at a time so that it is vectorised.
//!
//! The states of a group take their actions side by side. A shorter action is padded with its own
//! first end at chance 0, which changes neither a sum nor a least value. A state with fewer actions
//! gets empty ones, whose result is masked. So the result is that of
//! [`choose`](super::action_choice::choose), which a test confirms.

use std::array::from_fn;
use std::sync::LazyLock;
use std::thread;

use super::sparse_mdp::Class;
use super::{Objective, Slips, clamped};
use crate::budget::{Decided, Meter};

const WIDTH: usize = 4;

const ROWS_PER_TICK: usize = 4;

/// With less work than this, a thread takes longer to start than it saves.
const ROWS_PER_THREAD: usize = 40_000;

static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

type Vector<T> = [T; WIDTH];

#[derive(Default)]
pub(super) struct PackedActions {
    states: usize,
    groups: Vec<Group>,
    /// For each action of each group, how many rows it has.
    row_counts: Vec<u32>,
    rows: Vec<Row>,
}

struct Group {
    first_action: u32,
    first_row: u32,
    most_actions: u32,
    /// How many each of its states has.
    actions: Vector<f64>,
}

/// One outcome for each state of a group.
struct Row {
    chances: Vector<f64>,
    slots: Vector<u32>,
}

impl PackedActions {
    pub(super) fn of(class: &Class) -> Self {
        let states = class.states.len();
        let mut packed = Self { states, ..Self::default() };
        for first in (0..states).step_by(WIDTH) {
            let mut actions: Vector<_> =
                from_fn(|member| class.actions((first + member).min(states - 1)));
            let counts = actions.clone().map(|actions| actions.count() as u32);
            let most_actions = counts.into_iter().max().unwrap_or(0);
            packed.groups.push(Group {
                first_action: packed.row_counts.len() as u32,
                first_row: packed.rows.len() as u32,
                most_actions,
                actions: counts.map(f64::from),
            });
            for _ in 0..most_actions {
                let outcomes = actions.each_mut().map(|it| it.next().unwrap_or(&[(0.0, 0)]));
                let rows = outcomes.iter().map(|it| it.len()).max().unwrap_or(0);
                packed.row_counts.push(rows as u32);
                packed.rows.extend((0..rows).map(|row| Row {
                    chances: outcomes.map(|it| it.get(row).map_or(0.0, |outcome| outcome.0)),
                    slots: outcomes.map(|it| it.get(row).unwrap_or(&it[0]).1),
                }));
            }
        }
        packed
    }

    /// The chance from each state, given that from each slot.
    pub(super) fn chances(
        &self,
        ends: &[f64],
        objective: Objective,
        slips: Slips,
        meter: &Meter,
    ) -> Decided<Vec<f64>> {
        meter.spend(1 + (self.rows.len() + self.groups.len()) / ROWS_PER_TICK)?;
        let mut chances = vec![[0.0; WIDTH]; self.groups.len()];
        // Each arm is compiled for its own constants.
        let fill = |groups: &[Group], chances: &mut [Vector<f64>]| {
            use {Objective::*, Slips::*};
            match (objective, slips) {
                (Best, AsStated) => self.fill(groups, chances, ends, Best, AsStated),
                (Best, WorstCase) => self.fill(groups, chances, ends, Best, WorstCase),
                (Worst, AsStated) => self.fill(groups, chances, ends, Worst, AsStated),
                (Worst, WorstCase) => self.fill(groups, chances, ends, Worst, WorstCase),
            }
        };
        match self.rows.len() / ROWS_PER_THREAD {
            0 | 1 => fill(&self.groups, &mut chances),
            threads => thread::scope(|scope| {
                let share = self.groups.len().div_ceil(threads.min(*CORES));
                let mut shares = self.groups.chunks(share).zip(chances.chunks_mut(share));
                let own = shares.next();
                shares.for_each(|(groups, chances)| drop(scope.spawn(|| fill(groups, chances))));
                own.into_iter().for_each(|(groups, chances)| fill(groups, chances));
            }),
        }
        let mut chances = chances.into_flattened();
        chances.truncate(self.states);
        Ok(chances)
    }

    #[inline(always)]
    fn fill(
        &self,
        groups: &[Group],
        chances: &mut [Vector<f64>],
        ends: &[f64],
        objective: Objective,
        slips: Slips,
    ) {
        let neutral = if objective == Objective::Best { 0.0 } else { 1.0 };
        for (group, chances) in groups.iter().zip(chances) {
            let mut rows = &self.rows[group.first_row as usize..];
            let counts = &self.row_counts[group.first_action as usize..];
            // A run that ends unfinished fails.
            let mut chosen = group.actions.map(|count| if count > 0.0 { neutral } else { 0.0 });
            for (action, &count) in (0..group.most_actions).zip(counts) {
                let (own, rest) = rows.split_at(count as usize);
                let value = expected(own, ends, slips);
                chosen = from_fn(|member| {
                    let is_real = f64::from(action) < group.actions[member];
                    objective.pick(if is_real { value[member] } else { neutral }, chosen[member])
                });
                rows = rest;
            }
            *chances = chosen;
        }
    }
}

#[inline(always)]
fn expected(rows: &[Row], ends: &[f64], slips: Slips) -> Vector<f64> {
    let load = |row: &Row| -> Vector<f64> { from_fn(|member| ends[row.slots[member] as usize]) };
    let intended = &rows[0];
    let mut least = load(intended);
    let mut sum: Vector<f64> = from_fn(|member| intended.chances[member] * least[member]);
    for row in &rows[1..] {
        let values = load(row);
        least = from_fn(|member| Objective::Worst.pick(values[member], least[member]));
        if slips == Slips::AsStated {
            sum = from_fn(|member| sum[member] + row.chances[member] * values[member]);
        }
    }
    if slips == Slips::WorstCase {
        sum = from_fn(|member| sum[member] + (1.0 - intended.chances[member]) * least[member]);
    }
    from_fn(|member| clamped(sum[member], least[member]))
}
