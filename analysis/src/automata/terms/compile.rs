//! From a formula to its initial term.

use super::Kind;
use super::step::Join;
use crate::automata::diagram::Diagram;
use crate::automata::{Term, Terms};
use crate::budget::Decided;
use crate::formula::{Formula, Guard, Lateness, Node, NodeId, Operator, Window};

/// What becomes of the relaxable deadlines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Deadlines {
    /// φ(k).
    Relaxed(Lateness),
    /// φ(∞).
    Removed,
    /// φ(∞), with each window tagged.
    RemovedAndTagged,
    /// φ, whose finish is [`Term::DONE_LATE`] if its lateness is above this.
    LateBeyond(Lateness),
    /// φ(k) or φ(∞), where a search picks alternatives and attempts freely. Every real finish that
    /// is at most `k` late is among these, so they give a lower bound.
    Free(Option<Lateness>),
}

impl Deadlines {
    pub(crate) const WRITTEN: Self = Self::Relaxed(0);

    /// Under these, just the words whose relaxation is `limit` or less finish and are not late,
    /// provided that none satisfies φ(k) for a `k` from 0 to below `limit`.
    pub(crate) fn at_most(limit: Lateness) -> Self {
        if limit < 0 { Self::LateBeyond(limit) } else { Self::Relaxed(limit) }
    }
}

impl Terms {
    pub(crate) fn compile(
        &mut self,
        formula: &Formula,
        id: NodeId,
        deadlines: Deadlines,
    ) -> Decided<Term> {
        self.meter.tick()?;
        let facts = formula.facts(id);
        match formula.node(id) {
            Node::Hold { steps, condition } => self.hold(formula, *condition, *steps),
            Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_) => {
                self.hold(formula, id, 0)
            }
            Node::Not(_) | Node::Chain(..) if facts.boolean => self.hold(formula, id, 0),
            Node::Not(operand) => {
                let operand = self.compile(formula, *operand, deadlines)?;
                Ok(self.negation(operand))
            }
            Node::Chain(operator, operands) => {
                let parts =
                    operands.iter().map(|&operand| self.compile(formula, operand, deadlines));
                let parts = parts.collect::<Decided<Vec<_>>>()?;
                Ok(match operator {
                    Operator::Then => self.sequence(parts),
                    Operator::And => self.all(&parts),
                    Operator::Or | Operator::Implies
                        if facts.relaxable && matches!(deadlines, Deadlines::Free(_)) =>
                    {
                        balanced(&parts, Term::FAILED, &mut |x, y| self.intern(Kind::Pick(x, y)))
                    }
                    Operator::Or | Operator::Implies => self.any(&parts),
                })
            }
            Node::While([task, condition]) => {
                let task = self.compile(formula, *task, deadlines)?;
                let condition = self.condition(formula, *condition)?;
                self.guarded(task, condition)
            }
            &Node::During { operands: [task, condition], from, to } => {
                let kept = self.kept(formula, Guard { task, condition, from, to })?;
                let (task, breach) = (self.compile(formula, task, deadlines)?, self.negation(kept));
                Ok(self.strictly_before(task, breach))
            }
            Node::Window(index) | Node::Within(index) => {
                let term = self.window(formula, &formula.windows()[*index], deadlines)?;
                let tagged = deadlines == Deadlines::RemovedAndTagged;
                Ok(if tagged { self.intern(Kind::Tagged(*index as u32, term)) } else { term })
            }
        }
    }

    fn window(
        &mut self,
        formula: &Formula,
        window: &Window,
        deadlines: Deadlines,
    ) -> Decided<Term> {
        let mut term = self.compile(formula, window.body, deadlines)?;
        if let Node::Window(_) = formula.node(window.node) {
            let free =
                matches!(deadlines, Deadlines::Free(_)) && formula.facts(window.body).relaxable;
            let attempts =
                self.intern(if free { Kind::Sometime(term) } else { Kind::Eventually(term) });
            term = self.delayed(attempts, window.opens);
        }
        let shifted = |by| window.deadline.checked_add_signed(by);
        Ok(match deadlines {
            _ if !window.relaxable => self.intern(Kind::Within(window.deadline, term)),
            Deadlines::Removed | Deadlines::RemovedAndTagged | Deadlines::Free(None) => term,
            Deadlines::Relaxed(by) | Deadlines::Free(Some(by)) => shifted(by)
                .map_or(Term::FAILED, |deadline| self.intern(Kind::Within(deadline, term))),
            Deadlines::LateBeyond(by) => {
                let marked = match shifted(by) {
                    Some(due) => self.intern(Kind::OnTime(due, term)),
                    None => self.late(term),
                };
                self.intern(Kind::Within(window.deadline, marked))
            }
        })
    }

    fn delayed(&mut self, term: Term, steps: u64) -> Term {
        let Some(wait) = steps.checked_sub(1) else { return term };
        let wait = self.intern(Kind::Hold(Diagram::TRUE, wait));
        self.intern(Kind::Then(wait, term))
    }

    /// `task while condition`.
    pub(crate) fn guarded(&mut self, task: Term, condition: Diagram) -> Decided<Term> {
        Ok(match self.kind(task) {
            Kind::Ended => task,
            Kind::Hold(own, left) => {
                let both = self.combine(Join::And, own, condition)?;
                self.intern(Kind::Hold(both, left))
            }
            Kind::While(own, task) => {
                let both = self.combine(Join::And, own, condition)?;
                self.intern(Kind::While(both, task))
            }
            _ => self.intern(Kind::While(condition, task)),
        })
    }

    /// Fails on the first step that breaks the condition of `guard`, whatever its task does.
    pub(crate) fn kept(&mut self, formula: &Formula, guard: Guard) -> Decided<Term> {
        let condition = self.condition(formula, guard.condition)?;
        if guard.to == Guard::ENDLESS {
            let never = self.intern(Kind::Eventually(Term::FAILED));
            return self.guarded(never, condition);
        }
        let steps = guard.to.checked_sub(guard.from);
        let hold =
            self.intern(steps.map_or(Kind::Hold(Diagram::TRUE, 0), |it| Kind::Hold(condition, it)));
        Ok(self.delayed(hold, guard.from))
    }

    fn hold(&mut self, formula: &Formula, condition: NodeId, steps: u64) -> Decided<Term> {
        let condition = self.condition(formula, condition)?;
        Ok(self.intern(Kind::Hold(condition, steps)))
    }

    pub(crate) fn condition(&mut self, formula: &Formula, id: NodeId) -> Decided<Diagram> {
        let join = match formula.node(id) {
            Node::Proposition(index) => {
                return Ok(self.diagrams.branch(*index, Diagram::FALSE, Diagram::TRUE));
            }
            Node::Comparison(index) => {
                if let Some(truth) = formula.atoms.settled(*index) {
                    return Ok(if truth { Diagram::TRUE } else { Diagram::FALSE });
                }
                let (slot, scale) = formula.atoms.compared(*index);
                let truths = scale.truths(&formula.atoms.comparisons[*index]);
                return Ok(self.diagrams.test(slot, &truths));
            }
            Node::Constant(value) => {
                return Ok(if *value { Diagram::TRUE } else { Diagram::FALSE });
            }
            Node::Not(operand) => {
                let operand = self.condition(formula, *operand)?;
                return self.combine(Join::Not, operand, Diagram::FALSE);
            }
            Node::Chain(Operator::Or | Operator::Implies, _) => Join::Or,
            Node::Chain(Operator::And, _) => Join::And,
            // A Boolean hold is `H^0 p`.
            Node::Hold { condition, .. } => return self.condition(formula, *condition),
            Node::Chain(Operator::Then, _)
            | Node::Window(_)
            | Node::While(_)
            | Node::During { .. }
            | Node::Within(_) => {
                unreachable!("a mission with a task in place of a condition has no formula")
            }
        };
        let parts: Vec<_> =
            formula.operands(id).iter().map(|&operand| self.condition(formula, operand)).collect();
        balanced(&parts, Ok(Diagram::FALSE), &mut |x, y| self.combine(join, x?, y?))
    }

    pub(crate) fn sequence(&mut self, parts: Vec<Term>) -> Term {
        parts
            .into_iter()
            .rev()
            .reduce(|rest, first| self.join(Join::Then, first, rest))
            .unwrap_or(Term::FAILED)
    }

    pub(crate) fn all(&mut self, parts: &[Term]) -> Term {
        balanced(parts, Term::DONE, &mut |x, y| self.join(Join::And, x, y))
    }

    pub(crate) fn any(&mut self, parts: &[Term]) -> Term {
        balanced(parts, Term::FAILED, &mut |x, y| self.join(Join::Or, x, y))
    }

    pub(crate) fn negation(&mut self, term: Term) -> Term {
        self.join(Join::Not, term, Term::FAILED)
    }

    /// Finishes with `first`, if `second` has not finished by then.
    pub(crate) fn strictly_before(&mut self, first: Term, second: Term) -> Term {
        self.join(Join::Before, first, second)
    }

    /// Finishes with `first`, if `second` has not finished on an earlier step.
    pub(crate) fn no_later_than(&mut self, first: Term, second: Term) -> Term {
        let one_step = self.intern(Kind::Hold(Diagram::TRUE, 0));
        let delayed = self.join(Join::Then, second, one_step);
        self.strictly_before(first, delayed)
    }
}

/// Folds by halves, so that a long chain makes a shallow term.
fn balanced<T: Copy>(parts: &[T], empty: T, join: &mut impl FnMut(T, T) -> T) -> T {
    match parts {
        [] => empty,
        [only] => *only,
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            let (left, right) = (balanced(left, empty, join), balanced(right, empty, join));
            join(left, right)
        }
    }
}
