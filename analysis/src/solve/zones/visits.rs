//! The sites that a term still has to visit, and in which orders it may.
//!
//! This leaves out all else that the term demands. So every run that finishes the term also makes
//! these visits, and to leave out even more is always sound.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automata::{Diagram, Letter, Obligation, Term, Terms};
use crate::budget::{Decided, Meter};
use crate::limits::MAX_STEPS;

/// Tours are worked out for each stage of progress, as long as there are no more than this.
const MAX_STAGES: u64 = 1 << 16;

/// A mission with more gets only rough bounds, from a few of its tasks at a time.
const ROUGH_STAGES: u64 = 1 << 6;

/// Walks are as deep as there are visits, so a sequence is cut off after so many.
const MAX_SEQUENCE: u32 = 1_000;

/// An index into [`VisitTable::sites`].
pub(super) type Site = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Visits(pub(super) u32);

impl Visits {
    pub(super) const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Nothing,
    /// To be at a site, and stay for so many more steps.
    Visit(Site, u32),
    Then(Visits, Visits),
    Both(Visits, Visits),
    Either(Visits, Visits),
    Due(i64, Visits),
}

/// A visit that can be the next to finish.
#[derive(Clone, Copy)]
pub(super) struct Next {
    pub(super) site: Site,
    pub(super) hold: u32,
    pub(super) due: Option<i64>,
    pub(super) rest: Visits,
}

struct Entry {
    visits: u32,
    stages: u64,
    next: Option<Rc<[Next]>>,
}

pub(super) struct VisitTable {
    shapes: IndexSet<Shape, FxBuildHasher>,
    entries: Vec<Entry>,
    /// For each site, the letters that it has. That of transit is never among them.
    pub(super) sites: IndexSet<Vec<bool>, FxBuildHasher>,
    of_condition: FxHashMap<Diagram, Option<Site>>,
    /// With the number of visits, also those that were left out.
    of_term: FxHashMap<Term, (Visits, u32)>,
    /// How many different sets of visits the mission can have left.
    pub(super) stages: u64,
    max_stages: u64,
    letters: Vec<Letter>,
    meter: Meter,
}

impl VisitTable {
    /// For `mission` and all that it can become, on a map with these `letters`.
    pub(super) fn new(terms: &Terms, mission: Term, letters: Vec<Letter>) -> Self {
        let mut table = Self {
            shapes: [Shape::Nothing].into_iter().collect(),
            entries: vec![Entry { visits: 0, stages: 1, next: None }],
            sites: IndexSet::default(),
            of_condition: FxHashMap::default(),
            of_term: FxHashMap::default(),
            stages: 0,
            max_stages: u64::MAX,
            letters,
            meter: terms.meter.clone(),
        };
        let whole = table.of(terms, mission);
        table.stages = table.entry(whole).stages;
        table.max_stages = if table.stages > MAX_STAGES { ROUGH_STAGES } else { MAX_STAGES };
        table.of_term.clear();
        table
    }

    fn entry(&self, visits: Visits) -> &Entry {
        &self.entries[visits.0 as usize]
    }

    /// `None` if the condition also holds in transit, and so leads nowhere.
    pub(super) fn site(&mut self, terms: &Terms, condition: Diagram) -> Option<Site> {
        *self.of_condition.entry(condition).or_insert_with(|| {
            let has = self.letters.iter().map(|&letter| terms.is_true(condition, letter));
            let is_site = !terms.is_true(condition, Letter::EMPTY);
            is_site.then(|| self.sites.insert_full(has.collect()).0)
        })
    }

    pub(super) fn of(&mut self, terms: &Terms, term: Term) -> Visits {
        self.counted(terms, term).0
    }

    /// The visits of `term`, and their number.
    pub(super) fn counted(&mut self, terms: &Terms, mut term: Term) -> (Visits, u32) {
        let mut firsts = Vec::new();
        while let (None, Obligation::Then(first, rest)) =
            (self.of_term.get(&term), terms.obligation(term))
        {
            firsts.push((term, first));
            term = rest;
        }
        let known = self.of_term.get(&term).copied();
        let mut rest = known.unwrap_or_else(|| self.read(terms, term));
        self.of_term.insert(term, rest);
        for (whole, first) in firsts.into_iter().rev() {
            let first = self.counted(terms, first);
            rest = (self.then(first.0, rest.0), first.1 + rest.1);
            self.of_term.insert(whole, rest);
        }
        rest
    }

    fn read(&mut self, terms: &Terms, term: Term) -> (Visits, u32) {
        match terms.obligation(term) {
            Obligation::Hold(condition, left) => match self.site(terms, condition) {
                // A greater number may be the name of a timer, which can be about to run out.
                Some(site) if left > MAX_STEPS => (self.intern(Shape::Visit(site, 0)), 1),
                Some(site) => (self.intern(Shape::Visit(site, left as u32)), 1),
                None => (Visits::EMPTY, 0),
            },
            Obligation::Both(x, y) => {
                let (x, y) = (self.counted(terms, x), self.counted(terms, y));
                (self.both(x.0, y.0), x.1 + y.1)
            }
            Obligation::Either(x, y) => {
                let (x, y) = (self.counted(terms, x), self.counted(terms, y));
                (self.either(x.0, y.0), x.1.min(y.1))
            }
            // A hold that has begun counts in full, which is sound since tours charge a hold only
            // after a move to its site.
            Obligation::Holding(x)
            | Obligation::Attempt(x)
            | Obligation::Deadline(_, x)
            | Obligation::Part(x) => self.counted(terms, x),
            Obligation::Then(..) | Obligation::Timeout(_) | Obligation::Unknown => {
                (Visits::EMPTY, 0)
            }
        }
    }

    /// The visits inside those running deadlines of `term` for which `due` gives a step.
    pub(super) fn due(
        &mut self,
        terms: &Terms,
        term: Term,
        due: &impl Fn(u64) -> Option<i64>,
    ) -> Visits {
        self.due_below(terms, term, due, None)
    }

    fn due_below(
        &mut self,
        terms: &Terms,
        term: Term,
        due: &impl Fn(u64) -> Option<i64>,
        around: Option<i64>,
    ) -> Visits {
        let mut below = |part, around| self.due_below(terms, part, due, around);
        match terms.obligation(term) {
            Obligation::Deadline(left, x) => below(x, due(left).into_iter().chain(around).min()),
            Obligation::Part(x) => below(x, around),
            Obligation::Both(x, y) => {
                let (x, y) = (below(x, around), below(y, around));
                self.both(x, y)
            }
            Obligation::Either(x, y) => {
                let (x, y) = (below(x, around), below(y, around));
                self.either(x, y)
            }
            Obligation::Then(x, y) => {
                let (x, y) = (below(x, around), self.all_due(terms, y, around));
                self.then(x, y)
            }
            _ => self.all_due(terms, term, around),
        }
    }

    fn all_due(&mut self, terms: &Terms, term: Term, due: Option<i64>) -> Visits {
        let Some(due) = due else { return Visits::EMPTY };
        let visits = self.of(terms, term);
        self.intern(Shape::Due(due, visits))
    }

    fn then(&mut self, first: Visits, rest: Visits) -> Visits {
        match self.entry(rest).visits < MAX_SEQUENCE {
            true => self.intern(Shape::Then(first, rest)),
            false => first,
        }
    }

    pub(super) fn both(&mut self, x: Visits, y: Visits) -> Visits {
        let stages = [x, y].map(|part| self.entry(part).stages);
        match stages[0].saturating_mul(stages[1]) <= self.max_stages && x != y {
            true => self.intern(Shape::Both(x, y)),
            false if stages[0] >= stages[1] => x,
            false => y,
        }
    }

    fn either(&mut self, x: Visits, y: Visits) -> Visits {
        if x == y { x } else { self.intern(Shape::Either(x, y)) }
    }

    fn intern(&mut self, shape: Shape) -> Visits {
        const EMPTY: Visits = Visits::EMPTY;
        let (visits, stages) = match shape {
            Shape::Nothing
            | Shape::Either(EMPTY, _)
            | Shape::Either(_, EMPTY)
            | Shape::Due(_, EMPTY) => {
                return EMPTY;
            }
            Shape::Then(EMPTY, only) | Shape::Then(only, EMPTY) => return only,
            Shape::Both(EMPTY, only) | Shape::Both(only, EMPTY) => return only,
            Shape::Visit(..) => (1, 2),
            Shape::Due(_, x) => (self.entry(x).visits, self.entry(x).stages),
            Shape::Then(x, y) | Shape::Either(x, y) | Shape::Both(x, y) => {
                let (x, y) = (self.entry(x), self.entry(y));
                let stages = match shape {
                    Shape::Both(..) => x.stages.saturating_mul(y.stages),
                    _ => x.stages.saturating_add(y.stages - 1),
                };
                (x.visits.saturating_add(y.visits), stages)
            }
        };
        let (index, is_new) = self.shapes.insert_full(shape);
        if is_new {
            self.meter.store();
            self.entries.push(Entry { visits, stages, next: None });
        }
        Visits(index as u32)
    }

    pub(super) fn next(&mut self, visits: Visits) -> Decided<Rc<[Next]>> {
        if let Some(known) = &self.entry(visits).next {
            return Ok(known.clone());
        }
        let mut all = Vec::new();
        let mut add = |table: &mut Self, part, rest: &dyn Fn(Visits) -> Shape, due: Option<i64>| {
            for next in table.next(part)?.iter() {
                let due = due.into_iter().chain(next.due).min();
                all.push(Next { due, rest: table.intern(rest(next.rest)), ..*next });
            }
            Ok(())
        };
        match self.shapes[visits.0 as usize] {
            Shape::Nothing => {}
            Shape::Visit(site, hold) => {
                all.push(Next { site, hold, due: None, rest: Visits::EMPTY })
            }
            Shape::Then(x, y) => add(self, x, &|rest| Shape::Then(rest, y), None)?,
            Shape::Both(x, y) => {
                add(self, x, &|rest| Shape::Both(rest, y), None)?;
                add(self, y, &|rest| Shape::Both(x, rest), None)?;
            }
            Shape::Either(x, y) => all = [self.next(x)?, self.next(y)?].concat(),
            Shape::Due(due, x) => add(self, x, &|rest| Shape::Due(due, rest), Some(due))?,
        }
        self.meter.spend(8 * all.len())?;
        let all: Rc<[Next]> = all.into();
        self.entries[visits.0 as usize].next = Some(all.clone());
        Ok(all)
    }
}
