//! Conditions as readable Boolean formulas, factored where their diagram allows it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::{BooleanText, Connective, joined, literal};
use super::{Arms, Diagram, Diagrams};
use crate::budget::{Decided, Meter};
use crate::formula::{Formula, Slot};

pub(crate) struct Guards<'a> {
    formula: &'a Formula,
    pub(crate) diagrams: Diagrams,
    texts: FxHashMap<Diagram, BooleanText>,
    meter: Meter,
}

impl<'a> Guards<'a> {
    pub(crate) fn new(formula: &'a Formula, meter: Meter) -> Self {
        Self { formula, diagrams: Diagrams::new(meter.clone()), texts: FxHashMap::default(), meter }
    }

    pub(crate) fn text(&mut self, condition: Diagram) -> Decided<BooleanText> {
        if let Some(text) = self.texts.get(&condition) {
            return Ok(text.clone());
        }
        let Some((slot, arms)) = self.diagrams.arms(condition) else {
            return Ok(BooleanText((condition == Diagram::TRUE).to_string(), None));
        };
        let text = match self.factors(condition)? {
            Some((connective, first, second)) => {
                joined(connective, self.text(first)?, self.text(second)?)
            }
            None => self.cases(slot, &arms)?,
        };
        self.meter.spend(text.0.len())?;
        self.texts.insert(condition, text.clone());
        Ok(text)
    }

    /// One case for each thing that the arms lead to.
    fn cases(&mut self, slot: Slot, arms: &Arms) -> Decided<BooleanText> {
        let (mut whole, mut seen) = (None, FxHashSet::from_iter([Diagram::FALSE]));
        for (_, next) in arms.iter().rev().filter(|arm| seen.insert(arm.1)) {
            let case = self.case(slot, arms, *next)?;
            whole = Some(whole.into_iter().fold(case, |it, all| joined(Connective::Or, all, it)));
        }
        Ok(whole.unwrap_or(BooleanText("false".into(), None)))
    }

    /// Its literal takes in each arm that is true anyway where `next` is, and may so be left out.
    fn case(&mut self, slot: Slot, arms: &Arms, next: Diagram) -> Decided<BooleanText> {
        let implied = arms.iter().map(|(_, other)| self.implies(next, *other));
        let implied = implied.collect::<Decided<Vec<_>>>()?;
        if implied.iter().all(|&is_implied| is_implied) {
            return self.text(next);
        }
        let atoms = &self.formula.atoms;
        self.meter.spend(atoms.scale(slot).map_or(0, |scale| scale.rank_count() as usize))?;
        let own =
            literal(atoms, slot, &|rank| implied[arms.partition_point(|it| it.0.end <= rank)]);
        Ok(if next == Diagram::TRUE { own } else { joined(Connective::And, own, self.text(next)?) })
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
        while let Some((_, arms)) = self.diagrams.arms(lower)
            && let Some((_, next)) = arms.into_iter().find(|(_, next)| next.value().is_none())
        {
            lower = next;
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
