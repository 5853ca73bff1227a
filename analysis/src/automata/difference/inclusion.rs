//! What the structure of two terms shows about one finishing wherever the other does.

use super::{LanguageDifference, Term, Timing};
use crate::automata::diagram::Diagram;
use crate::automata::terms::Kind;
use crate::automata::terms::step::Join;
use crate::budget::Decided;

impl LanguageDifference {
    /// Whether it shows that each word which finishes `x` also finishes `y`, with this `timing`.
    pub(super) fn implies(&mut self, x: Term, y: Term, timing: Timing) -> Decided<bool> {
        // A sequence nests as deep as it is long, so it is walked in a loop.
        let (mut x, mut y, mut passed) = (x, y, Vec::new());
        let result = loop {
            if x == y || self.terms.is_doomed(x) {
                break true;
            }
            if let Some(&known) = self.implied.get(&(x, y, timing)) {
                break known;
            }
            self.terms.meter.spend(8)?;
            passed.push((x, y, timing));
            match (self.terms.kind(x), self.terms.kind(y)) {
                // Both hand over on the same step, so the rests read the same word.
                (Kind::Then(a, after_a), Kind::Then(b, after_b))
                    if self.implies(a, b, Timing::SameStep)? =>
                {
                    (x, y) = (after_a, after_b);
                }
                _ => {
                    break self.implies_part_by_part(x, y, timing)?
                        || self.implies_by_logic(x, y, timing)?;
                }
            }
        };
        self.implied.extend(passed.into_iter().map(|key| (key, result)));
        Ok(result)
    }

    /// For two terms with the same operator.
    fn implies_part_by_part(&mut self, x: Term, y: Term, timing: Timing) -> Decided<bool> {
        // A later finish could miss a deadline, or outlast the condition of a `while`.
        let in_time = timing.min(Timing::NoLater);
        let may_be_sooner = timing != Timing::SameStep;
        Ok(match (self.terms.kind(x), self.terms.kind(y)) {
            (Kind::Hold(p, long), Kind::Hold(q, short)) => {
                (long == short || may_be_sooner && long > short) && self.entails(p, q)?
            }
            (Kind::Within(less, a), Kind::Within(more, b)) => {
                less <= more && self.implies(a, b, in_time)?
            }
            (Kind::While(p, a), Kind::While(q, b)) => {
                self.entails(p, q)? && self.implies(a, b, in_time)?
            }
            // Whenever the rival of `y` finishes, that of `x` has.
            (Kind::Before(a, c), Kind::Before(b, d)) => {
                self.implies(d, c, Timing::NoLater)? && self.implies(a, b, in_time)?
            }
            (Kind::And(a, c), Kind::And(b, d)) => {
                self.implies(a, b, timing)? && self.implies(c, d, timing)?
            }
            // Another alternative or attempt of `y` may finish first, so these say nothing about
            // the same step.
            (Kind::Or(a, c), Kind::Or(b, d)) | (Kind::Attempts(a, c), Kind::Attempts(b, d)) => {
                may_be_sooner && self.implies(a, b, timing)? && self.implies(c, d, timing)?
            }
            (Kind::Eventually(a), Kind::Eventually(b)) => {
                may_be_sooner && self.implies(a, b, timing)?
            }
            // Where `a` fails, `b` cannot finish, and all that has a deadline fails in the end.
            (Kind::Not(a), Kind::Not(b)) => timing == Timing::Any && self.implies(b, a, timing)?,
            _ => false,
        })
    }

    /// Takes one of the two apart.
    fn implies_by_logic(&mut self, x: Term, y: Term, timing: Timing) -> Decided<bool> {
        Ok(match (self.terms.kind(x), self.terms.kind(y)) {
            // `x` finishes just where and when one of these parts does.
            (Kind::Or(a, c), _) => self.implies(a, y, timing)? && self.implies(c, y, timing)?,
            (Kind::While(_, a) | Kind::Within(_, a) | Kind::Before(a, _), _)
                if self.implies(a, y, timing)? =>
            {
                true
            }
            (_, Kind::And(b, d)) => self.implies(x, b, timing)? && self.implies(x, d, timing)?,
            _ if timing == Timing::SameStep => false,
            // These parts have finished by the time that `x` has.
            (Kind::Then(a, _), _) if self.implies(a, y, timing)? => true,
            (Kind::And(a, c), _)
                if self.implies(a, y, timing)? || self.implies(c, y, timing)? =>
            {
                true
            }
            (_, Kind::Or(b, d)) => self.implies(x, b, timing)? || self.implies(x, d, timing)?,
            (Kind::Eventually(_), Kind::Attempts(_, others)) => self.implies(x, others, timing)?,
            _ => false,
        })
    }

    fn entails(&mut self, p: Diagram, q: Diagram) -> Decided<bool> {
        Ok(p == q || self.terms.combine(Join::And, p, q)? == p)
    }

    /// Leaves out the alternatives of `x` and the conjuncts of `y` that can be in no witness: an
    /// alternative that brings `y` with it, and a conjunct that `x` brings with it.
    pub(super) fn narrowed(&mut self, x: Term, y: Term, timing: Timing) -> Decided<[Term; 2]> {
        let x =
            self.without(x, Join::Or, &mut |difference, part| difference.implies(part, y, timing))?;
        let y = self
            .without(y, Join::And, &mut |difference, part| difference.implies(x, part, timing))?;
        Ok([x, y])
    }

    fn without(
        &mut self,
        term: Term,
        join: Join,
        is_needless: &mut impl FnMut(&mut Self, Term) -> Decided<bool>,
    ) -> Decided<Term> {
        match (self.terms.kind(term), join) {
            (Kind::Or(a, b), Join::Or) | (Kind::And(a, b), Join::And) => {
                let a = self.without(a, join, is_needless)?;
                let b = self.without(b, join, is_needless)?;
                Ok(self.terms.join(join, a, b))
            }
            _ if !is_needless(self, term)? => Ok(term),
            (_, Join::Or) => Ok(Term::FAILED),
            _ => Ok(Term::DONE),
        }
    }
}
