//! How the moves of a grid go astray.

use super::{DIRECTIONS, Grid};
use crate::data::{Shape, Value};
use crate::model::chances::{Chances, STAY, SUM_TOLERANCE, chance_in, report, rounded};
use crate::model::findings::Findings;
use crate::model::{Action, ActionOutcome, StateId};
use crate::problem::{Problem, cite};

/// The chances that a move goes one direction to the side of its heading, or nowhere.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Slip {
    /// To the left.
    pub left: f64,
    /// To the right.
    pub right: f64,
    /// Nowhere.
    pub stay: f64,
}

/// For the first nine of `DIRECTIONS`. North is the top of the drawing.
const HEADINGS: [&str; 9] = [
    STAY,
    "east",
    "west",
    "south",
    "south-east",
    "south-west",
    "north",
    "north-east",
    "north-west",
];

/// Those indexes, clockwise from north.
const COMPASS: [usize; 8] = [6, 7, 1, 4, 3, 5, 2, 8];

impl Slip {
    fn read(slip: Value) -> Result<Self, Problem> {
        let mut read = Self::default();
        if slip.shape() != Shape::Map {
            let wanted = "a chance such as `0.1`, or `{left: 0.1, right: 0.1, stay: 0.05}`";
            let side = chance_in(slip).ok_or_else(|| slip.expected(wanted))? / 2.0;
            read = Self { left: side, right: side, ..read };
        }
        for (key, _) in slip.entries() {
            if !matches!(key.text(), Some("left" | "right" | "stay" | "<<")) {
                let key_name = cite(&key.name());
                let message =
                    format!("a slip has `left: …`, `right: …` and `stay: …`, but no {key_name}");
                return Err(Problem::invalid(key.range(), message));
            }
        }
        for (key, chance) in
            [("left", &mut read.left), ("right", &mut read.right), ("stay", &mut read.stay)]
        {
            if let Some(value) = slip.get(key) {
                *chance = chance_in(value).ok_or_else(|| value.expected("a chance from 0 to 1"))?;
            }
        }
        match read.left + read.right + read.stay {
            sum if sum > 1.0 + SUM_TOLERANCE => {
                let message = format!(
                    "the chances of a slip add up to {}, which is more than 1",
                    rounded(sum)
                );
                Err(Problem::invalid(slip.range(), message))
            }
            sum if sum > 1.0 => {
                Ok(Self { left: read.left / sum, right: read.right / sum, stay: read.stay / sum })
            }
            _ => Ok(read),
        }
    }
}

impl Chances {
    /// Those of a `!Grid`.
    pub(in crate::model) fn of_grid(root: Value, findings: &mut Findings) -> Self {
        let mut chances = Self::default();
        match root.get("slip").filter(|slip| slip.shape() != Shape::Null).map(Slip::read) {
            Some(Err(fault)) => {
                report(findings, &mut chances.action_error, fault.range, &fault.message)
            }
            slip => chances.slip = slip.and_then(Result::ok),
        }
        chances
    }
}

impl Grid {
    /// Its allowed moves, staying included.
    pub(in crate::model) fn actions(&self, state: StateId, slip: Slip) -> Vec<Action> {
        let exits = self.exits[state as usize];
        let is_allowed = |direction: &usize| exits >> direction & 1 == 1;
        let end = |direction: usize| match is_allowed(&direction) {
            true => {
                let stride = self.stride(DIRECTIONS[direction]);
                self.states[self.cells[state as usize].wrapping_add_signed(stride) as usize]
            }
            false => state,
        };
        let action = |direction: usize| {
            let (heading, rise) = (direction % 9, direction / 9);
            // A move straight up or down has no sides.
            let turned = |eighths: usize| {
                let point = COMPASS.iter().position(|&it| it == heading);
                point.map_or(direction, |point| 9 * rise + COMPASS[(point + eighths) % 8])
            };
            let turn = if self.is_diagonal { 1 } else { 2 };
            let slip = if direction == 0 { Slip::default() } else { slip };
            let kept = Some(1.0 - (slip.left + slip.right + slip.stay)).filter(|&it| it > 1e-15);
            let mut outcomes = Vec::with_capacity(4);
            outcomes.push(ActionOutcome {
                to: end(direction),
                duration: 1,
                chance: kept.unwrap_or(0.0),
            });
            let astray = [
                (end(turned(8 - turn)), slip.left),
                (end(turned(turn)), slip.right),
                (state, slip.stay),
            ];
            for (to, chance) in astray.into_iter().filter(|it| it.1 > 0.0) {
                match outcomes.iter_mut().find(|known| known.to == to) {
                    Some(known) => known.chance += chance,
                    None => outcomes.push(ActionOutcome { to, duration: 1, chance }),
                }
            }
            let name = match (["", "up", "down"][rise], HEADINGS[heading]) {
                ("", name) | (name, STAY) => name.into(),
                (rise, heading) => format!("{rise}-{heading}").into(),
            };
            Action { name, outcomes }
        };
        (0..DIRECTIONS.len()).filter(is_allowed).map(action).collect()
    }
}
