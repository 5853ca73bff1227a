//! Ordered decision diagrams from sets of propositions to numbers. With the leaves 0 and 1 they
//! are conditions; with states as leaves, all the edges that leave one state.
//!
//! A branch asks whether a slot has at least some rank. The branches of one signal form a rising
//! chain along their `present` sides, with one link for each rank at which the result changes, and
//! no `absent` side reads that signal again. So every path is a step that can occur, and equal
//! functions of such steps are equal diagrams.

pub(crate) mod flat;
pub(crate) mod guard;
pub(crate) mod literals;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::budget::Meter;
use crate::formula::{PRESENT, Proposition, Rank, Slot, passes, rank_of, ranked, slot_of};

const BRANCH: u32 = 1 << 31;

/// Walking a diagram this small as a tree is cheaper than remembering where the walk has been.
const SMALL: u8 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Diagram(u32);

impl Diagram {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn leaf(value: u32) -> Self {
        Self(value)
    }

    pub(crate) fn value(self) -> Option<u32> {
        (self.0 & BRANCH == 0).then_some(self.0)
    }

    pub(crate) fn index(self) -> usize {
        (self.0 & !BRANCH) as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub(crate) on: Proposition,
    pub(crate) absent: Diagram,
    pub(crate) present: Diagram,
}

/// The ranks that are left to some slots.
pub(crate) type Assignment = FxHashMap<Slot, Range<Rank>>;

/// The ranks of one slot, in rising ranges that leave no gap, with what each leads to.
pub(crate) type Arms = Vec<(Range<Rank>, Diagram)>;

#[derive(Clone)]
pub(crate) struct Diagrams {
    branches: Vec<Branch>,
    paths: Vec<u8>,
    known: FxHashMap<(Proposition, u64), Diagram>,
    meter: Meter,
}

impl Diagrams {
    pub(crate) fn new(meter: Meter) -> Self {
        Self { branches: Vec::new(), paths: Vec::new(), known: FxHashMap::default(), meter }
    }

    #[inline]
    pub(crate) fn branch(&mut self, on: Proposition, absent: Diagram, present: Diagram) -> Diagram {
        if absent == present || rank_of(on) != PRESENT && absent == self.lowest(present, on) {
            return present;
        }
        let fresh = Diagram(self.branches.len() as u32 | BRANCH);
        let diagram = *self
            .known
            .entry((on, u64::from(absent.0) << 32 | u64::from(present.0)))
            .or_insert(fresh);
        if diagram == fresh {
            self.meter.store();
            self.branches.push(Branch { on, absent, present });
            self.paths.push(self.paths(absent).saturating_add(self.paths(present)));
        }
        diagram
    }

    /// What is left of `diagram` if the slot of `on` has a rank below all that it asks for.
    fn lowest(&self, diagram: Diagram, on: Proposition) -> Diagram {
        let link = self.top(diagram).filter(|link| slot_of(link.on) == slot_of(on));
        link.map_or(diagram, |link| link.absent)
    }

    /// The condition on one slot that has these truths from these rising ranks on, the first 0.
    pub(crate) fn test(&mut self, slot: Slot, truths: &[(Rank, bool)]) -> Diagram {
        let leaf = |truth: bool| Diagram(truth.into());
        let highest = leaf(truths.last().is_some_and(|last| last.1));
        let links = truths.windows(2).rev();
        links.fold(highest, |above, pair| {
            self.branch(ranked(slot, pair[1].0), leaf(pair[0].1), above)
        })
    }

    /// The chain at the top of `diagram` as one choice.
    pub(crate) fn arms(&self, mut diagram: Diagram) -> Option<(Slot, Arms)> {
        let slot = slot_of(self.top(diagram)?.on);
        let (mut arms, mut from) = (Vec::new(), 0);
        while let Some(link) = self.top(diagram).filter(|link| slot_of(link.on) == slot) {
            arms.push((from..rank_of(link.on), link.absent));
            (from, diagram) = (rank_of(link.on), link.present);
        }
        arms.push((from..PRESENT + 1, diagram));
        Some((slot, arms))
    }

    /// `diagram` for the steps between `low` and `high`. Each path that is left is one of them.
    pub(crate) fn between(
        &mut self,
        diagram: Diagram,
        range @ [low, high]: [&[Proposition]; 2],
        done: &mut FxHashMap<Diagram, Diagram>,
    ) -> Diagram {
        let Some(branch) = self.top(diagram) else { return diagram };
        let remember = self.paths(diagram) > SMALL;
        if remember && let Some(&narrowed) = done.get(&diagram) {
            return narrowed;
        }
        let mut side = |side| self.between(side, range, done);
        let narrowed = match (passes(low, branch.on), passes(high, branch.on)) {
            (true, _) => side(branch.present),
            (_, false) => side(branch.absent),
            (false, true) => {
                let (absent, present) = (side(branch.absent), side(branch.present));
                self.branch(branch.on, absent, present)
            }
        };
        if remember {
            done.insert(diagram, narrowed);
        }
        narrowed
    }

    pub(crate) fn top(&self, diagram: Diagram) -> Option<Branch> {
        diagram.value().is_none().then(|| self.branches[diagram.index()])
    }

    fn paths(&self, diagram: Diagram) -> u8 {
        if diagram.value().is_some() { 1 } else { self.paths[diagram.index()] }
    }

    pub(crate) fn is_small(&self, left: Diagram, right: Diagram) -> bool {
        self.paths(left).saturating_mul(self.paths(right)) <= SMALL
    }

    /// The first proposition that either diagram reads, and both under each of its values.
    pub(crate) fn split(
        &self,
        left: Diagram,
        right: Diagram,
    ) -> (Proposition, [(Diagram, Diagram); 2]) {
        let (left_top, right_top) = (self.top(left), self.top(right));
        let first = |top: Option<Branch>| top.map_or(Proposition::MAX, |branch| branch.on);
        let on = first(left_top).min(first(right_top));
        let sides = |diagram, top: Option<Branch>| match top {
            Some(branch) if branch.on == on => (branch.absent, branch.present),
            Some(branch) if slot_of(branch.on) == slot_of(on) => (branch.absent, diagram),
            _ => (diagram, diagram),
        };
        let (left, right) = (sides(left, left_top), sides(right, right_top));
        (on, [(left.0, right.0), (left.1, right.1)])
    }

    pub(crate) fn follow(&self, mut diagram: Diagram, set: &[Proposition]) -> u32 {
        while let Some(branch) = self.top(diagram) {
            diagram = if passes(set, branch.on) { branch.present } else { branch.absent };
        }
        diagram.0
    }

    /// Replaces the content of `leaves` by the distinct leaves of `diagram`, in ascending order.
    pub(crate) fn leaves(&self, diagram: Diagram, leaves: &mut Vec<u32>) {
        leaves.clear();
        self.collect(diagram, leaves, &mut FxHashSet::default());
        leaves.sort_unstable();
        leaves.dedup();
    }

    fn collect(&self, diagram: Diagram, leaves: &mut Vec<u32>, seen: &mut FxHashSet<Diagram>) {
        match self.top(diagram) {
            None => leaves.push(diagram.0),
            Some(branch) if self.paths(diagram) <= SMALL || seen.insert(diagram) => {
                self.collect(branch.absent, leaves, seen);
                self.collect(branch.present, leaves, seen);
            }
            Some(_) => {}
        }
    }

    /// A copy of `diagram` in `target`, with each leaf replaced by `rename(leaf)`.
    pub(crate) fn relabel(
        &self,
        diagram: Diagram,
        target: &mut Self,
        rename: &impl Fn(u32) -> u32,
    ) -> Diagram {
        self.copy(diagram, target, rename, &mut FxHashMap::default())
    }

    fn copy(
        &self,
        diagram: Diagram,
        target: &mut Self,
        rename: &impl Fn(u32) -> u32,
        copied: &mut FxHashMap<Diagram, Diagram>,
    ) -> Diagram {
        let Some(branch) = self.top(diagram) else { return Diagram(rename(diagram.0)) };
        let remember = self.paths(diagram) > SMALL;
        if remember && let Some(&copy) = copied.get(&diagram) {
            return copy;
        }
        let absent = self.copy(branch.absent, target, rename, copied);
        let present = self.copy(branch.present, target, rename, copied);
        let copy = target.branch(branch.on, absent, present);
        if remember {
            copied.insert(diagram, copy);
        }
        copy
    }

    /// [`Diagrams::relabel`] for a `rename` that never changes, so that `copies` serves all calls.
    /// It has a place for each branch.
    pub(crate) fn relabel_once(
        &self,
        diagram: Diagram,
        target: &mut Self,
        rename: &impl Fn(u32) -> u32,
        copies: &mut [Option<Diagram>],
    ) -> Diagram {
        let Some(branch) = self.top(diagram) else { return Diagram(rename(diagram.0)) };
        if let Some(copy) = copies[diagram.index()] {
            return copy;
        }
        let absent = self.relabel_once(branch.absent, target, rename, copies);
        let present = self.relabel_once(branch.present, target, rename, copies);
        *copies[diagram.index()].insert(target.branch(branch.on, absent, present))
    }

    /// In the order of [`Diagram::index`].
    pub(crate) fn into_branches(self) -> Vec<Branch> {
        self.branches
    }

    pub(crate) fn charge_to(&mut self, meter: &Meter) {
        self.meter = meter.clone();
    }

    pub(crate) fn len(&self) -> usize {
        self.branches.len()
    }

    /// Extends `chosen` so that `diagram` gives `leaf`, if it can, preferring low ranks.
    pub(crate) fn assign(&self, diagram: Diagram, leaf: u32, chosen: &mut Assignment) -> bool {
        self.assign_avoiding(diagram, leaf, chosen, &mut FxHashSet::default())
    }

    fn assign_avoiding(
        &self,
        at: Diagram,
        leaf: u32,
        chosen: &mut Assignment,
        tried: &mut FxHashSet<Diagram>,
    ) -> bool {
        if let Some(value) = at.value() {
            return value == leaf;
        }
        let Some((slot, arms)) = tried.insert(at).then(|| self.arms(at)).flatten() else {
            return false;
        };
        let left = chosen.get(&slot).cloned().unwrap_or(0..PRESENT + 1);
        for (ranks, next) in arms {
            let both = ranks.start.max(left.start)..ranks.end.min(left.end);
            if !both.is_empty() && self.assign_avoiding(next, leaf, chosen, tried) {
                chosen.insert(slot, both);
                return true;
            }
        }
        false
    }
}
