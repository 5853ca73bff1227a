//! Conditions as readable Boolean formulas, factored where their diagram allows it.

use rustc_hash::FxHashMap;

use super::diagram::{Branch, Diagram, Diagrams};
use crate::budget::{Decided, Meter};
use crate::formula::Formula;

#[derive(Clone, Copy, PartialEq)]
enum Connective {
    And,
    Or,
}

/// Text, and its outermost connective if it has one.
#[derive(Clone)]
struct Phrase(String, Option<Connective>);

pub(super) struct Guards<'a> {
    formula: &'a Formula,
    diagrams: Diagrams,
    phrases: FxHashMap<Diagram, Phrase>,
    meter: Meter,
}

impl<'a> Guards<'a> {
    pub(super) fn new(formula: &'a Formula, meter: Meter) -> Self {
        Self {
            formula,
            diagrams: Diagrams::new(meter.clone()),
            phrases: FxHashMap::default(),
            meter,
        }
    }

    pub(super) fn diagrams(&mut self) -> &mut Diagrams {
        &mut self.diagrams
    }

    pub(super) fn text(&mut self, condition: Diagram) -> Decided<String> {
        Ok(self.phrase(condition)?.0)
    }

    fn phrase(&mut self, condition: Diagram) -> Decided<Phrase> {
        if let Some(phrase) = self.phrases.get(&condition) {
            return Ok(phrase.clone());
        }
        let Some(top) = self.diagrams.top(condition) else {
            return Ok(Phrase((condition == Diagram::TRUE).to_string(), None));
        };
        let phrase = if top.absent.value().is_some() && top.present.value().is_some() {
            self.literal(top, top.present == Diagram::TRUE)
        } else if let Some((connective, first, second)) = self.factors(condition)? {
            joined(connective, self.phrase(first)?, self.phrase(second)?)
        } else {
            joined(Connective::Or, self.case(top, true)?, self.case(top, false)?)
        };
        self.meter.spend(phrase.0.len())?;
        self.phrases.insert(condition, phrase.clone());
        Ok(phrase)
    }

    fn literal(&self, branch: Branch, present: bool) -> Phrase {
        let name = self.formula.proposition_text(branch.on);
        Phrase(if present { name } else { format!("!{name}") }, None)
    }

    /// One side of a branch. Its literal is left out where the other side is true anyway.
    fn case(&mut self, branch: Branch, present: bool) -> Decided<Phrase> {
        let (side, other) =
            if present { (branch.present, branch.absent) } else { (branch.absent, branch.present) };
        let phrase = self.phrase(side)?;
        let needless = self.implies(side, other)?;
        Ok(if needless {
            phrase
        } else {
            joined(Connective::And, self.literal(branch, present), phrase)
        })
    }

    fn implies(&self, left: Diagram, right: Diagram) -> Decided<bool> {
        self.meter.tick()?;
        if left == right || left == Diagram::FALSE || right == Diagram::TRUE {
            return Ok(true);
        }
        if left == Diagram::TRUE || right == Diagram::FALSE {
            return Ok(false);
        }
        let (_, [absent, present]) = self.diagrams.split(left, right);
        Ok(self.implies(absent.0, absent.1)? && self.implies(present.0, present.1)?)
    }

    /// A condition is `upper & lower` if every path to true passes `lower`; likewise `|` and false.
    fn factors(&mut self, condition: Diagram) -> Decided<Option<(Connective, Diagram, Diagram)>> {
        let mut lower = condition;
        while let Some(branch) = self.diagrams.top(lower) {
            lower = if branch.absent.value().is_none() { branch.absent } else { branch.present };
            if lower.value().is_some() {
                break;
            }
            let if_false =
                self.replace(condition, lower, Diagram::FALSE, &mut FxHashMap::default())?;
            let if_true =
                self.replace(condition, lower, Diagram::TRUE, &mut FxHashMap::default())?;
            if if_false == Diagram::FALSE {
                return Ok(Some((Connective::And, if_true, lower)));
            }
            if if_true == Diagram::TRUE {
                return Ok(Some((Connective::Or, if_false, lower)));
            }
        }
        Ok(None)
    }

    fn replace(
        &mut self,
        at: Diagram,
        old: Diagram,
        new: Diagram,
        done: &mut FxHashMap<Diagram, Diagram>,
    ) -> Decided<Diagram> {
        self.meter.tick()?;
        let Some(branch) = self.diagrams.top(at).filter(|_| at != old) else {
            return Ok(if at == old { new } else { at });
        };
        if let Some(&replaced) = done.get(&at) {
            return Ok(replaced);
        }
        let (absent, present) = (
            self.replace(branch.absent, old, new, done)?,
            self.replace(branch.present, old, new, done)?,
        );
        let replaced = self.diagrams.branch(branch.on, absent, present);
        done.insert(at, replaced);
        Ok(replaced)
    }
}

fn joined(connective: Connective, left: Phrase, right: Phrase) -> Phrase {
    let operand = |Phrase(text, outer)| {
        if outer.is_some_and(|outer| outer != connective) { format!("({text})") } else { text }
    };
    let symbol = if connective == Connective::And { '&' } else { '|' };
    Phrase(format!("{} {symbol} {}", operand(left), operand(right)), Some(connective))
}
