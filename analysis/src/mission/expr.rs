//! Formulas as they are written: with names, parentheses and places.

use twtl_syntax::TextRange;
use twtl_syntax::mission::Quantity;

use crate::formula::{Bounds, Comparison, Operator};

pub(crate) type ExprId = usize;

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Proposition(String),
    Comparison {
        comparison: Comparison,
        /// Where its signal is named.
        signal: TextRange,
        /// Its threshold is a named number.
        is_named: bool,
    },
    Constant(bool),
    /// The index of a definition.
    Reference(usize),
    Hold {
        steps: StepCount,
        condition: ExprId,
    },
    Not(ExprId),
    Chain(Operator, Vec<ExprId>),
    Window {
        body: ExprId,
        opens: StepCount,
        deadline: StepCount,
    },
    /// The task, and its condition.
    While([ExprId; 2]),
    During {
        operands: [ExprId; 2],
        from: StepCount,
        to: StepCount,
    },
    Within {
        body: ExprId,
        deadline: StepCount,
    },
}

/// A number in a formula.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepCount {
    pub(crate) value: u64,
    /// Of its digits, its time or its name, where it is used.
    pub(crate) range: TextRange,
    pub(crate) is_named: bool,
    /// What it is, if that has a unit.
    pub(crate) time: Option<Quantity>,
}

impl StepCount {
    /// Zero whatever the named numbers are set to.
    pub(crate) fn is_always_zero(self) -> bool {
        self.value == 0 && !self.is_named
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    /// Without its parentheses.
    pub(crate) range: TextRange,
    pub(crate) outer_range: TextRange,
    pub(crate) parent: Option<ExprId>,
    pub(crate) summary: Summary,
    pub(crate) context: Context,
}

/// Facts from below, through names too.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    pub(crate) bounds: Bounds,
    pub(crate) size: u64,
    pub(crate) depth: u32,
    /// It has a hold, a window, a `*`, a `while` or a `within`.
    pub(crate) temporal: bool,
    /// It has a window or a `within`.
    pub(crate) has_window: bool,
    /// It has a `|` outside any condition, window, `within` or `during`.
    pub(crate) has_open_choice: bool,
    /// One of its windows is invalid or infeasible.
    pub(crate) has_impossible_window: bool,
    /// What holds for its numbers now may not once they are set otherwise.
    pub(crate) has_named_number: bool,
}

/// Facts from above. All but the first hold if they do for any use of the definition.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Context {
    /// In the condition of a hold or a `while`.
    pub(crate) in_condition: bool,
    /// Under a `!` or left of a `=>`.
    pub(crate) negated: bool,
    /// Its finish can decide when the right side of a `*` starts.
    pub(crate) starts_next: bool,
}

impl Expr {
    pub(crate) fn operands(&self) -> &[ExprId] {
        match &self.kind {
            ExprKind::Proposition(_)
            | ExprKind::Comparison { .. }
            | ExprKind::Constant(_)
            | ExprKind::Reference(_) => &[],
            ExprKind::Hold { condition: operand, .. }
            | ExprKind::Not(operand)
            | ExprKind::Window { body: operand, .. }
            | ExprKind::Within { body: operand, .. } => std::slice::from_ref(operand),
            ExprKind::Chain(_, operands) => operands,
            ExprKind::While(operands) | ExprKind::During { operands, .. } => operands,
        }
    }

    /// The operand that must be Boolean.
    pub(crate) fn condition(&self) -> Option<ExprId> {
        match self.kind {
            ExprKind::Hold { condition, .. }
            | ExprKind::While([_, condition])
            | ExprKind::During { operands: [_, condition], .. } => Some(condition),
            ExprKind::Proposition(_)
            | ExprKind::Comparison { .. }
            | ExprKind::Constant(_)
            | ExprKind::Reference(_)
            | ExprKind::Not(_)
            | ExprKind::Chain(..)
            | ExprKind::Window { .. }
            | ExprKind::Within { .. } => None,
        }
    }

    /// What stands before it, if it is a `while` or a `within`.
    pub(crate) fn constrained_task(&self) -> Option<ExprId> {
        let is_clause = matches!(
            self.kind,
            ExprKind::While(_) | ExprKind::During { .. } | ExprKind::Within { .. }
        );
        is_clause.then(|| self.operands()[0])
    }

    pub(crate) fn operator(&self) -> Option<Operator> {
        if let ExprKind::Chain(operator, _) = self.kind { Some(operator) } else { None }
    }

    /// Of one of its operands, whose ids rise.
    pub(crate) fn position_of(&self, operand: ExprId) -> usize {
        self.operands().partition_point(|&other| other < operand)
    }

    pub(crate) fn is_parenthesised(&self) -> bool {
        self.outer_range != self.range
    }

    /// Whether its operand at `position` counts by failing.
    pub(crate) fn negates(&self, position: usize) -> bool {
        matches!(self.kind, ExprKind::Not(_))
            || self.operator() == Some(Operator::Implies) && position + 1 < self.operands().len()
    }

    /// Its summary from those of its operands. A name has that of its definition instead.
    pub(super) fn summarise(&self, of: impl Fn(ExprId) -> Summary) -> Summary {
        let operands = self.operands().iter().enumerate().map(|(position, &operand)| {
            let summary = of(operand);
            Summary {
                bounds: if self.negates(position) {
                    summary.bounds.negated()
                } else {
                    summary.bounds
                },
                ..summary
            }
        });
        let operator = self.operator().unwrap_or(Operator::And);
        let below =
            operands.reduce(|left, right| left.chained(operator, right)).unwrap_or_default();
        let own = Summary { size: below.size.saturating_add(1), depth: below.depth + 1, ..below };
        match self.kind {
            ExprKind::Hold { steps, .. } => Summary {
                bounds: Bounds::hold(steps.value),
                has_named_number: below.has_named_number || steps.is_named,
                temporal: true,
                has_open_choice: false,
                ..own
            },
            ExprKind::Window { opens, deadline, .. } => {
                let bounds = below.bounds.in_window(opens.value, deadline.value);
                let has_impossible_window =
                    below.has_impossible_window || bounds.done > deadline.value;
                Summary {
                    bounds,
                    temporal: true,
                    has_window: true,
                    has_open_choice: false,
                    has_impossible_window,
                    has_named_number: below.has_named_number || opens.is_named || deadline.is_named,
                    ..own
                }
            }
            ExprKind::While([task, _]) => Summary {
                bounds: of(task).bounds.guarded(0),
                temporal: true,
                has_open_choice: of(task).has_open_choice,
                ..own
            },
            ExprKind::During { operands: [task, _], from, to } => Summary {
                bounds: of(task).bounds.guarded(from.value),
                temporal: true,
                has_open_choice: false,
                has_named_number: below.has_named_number || from.is_named || to.is_named,
                ..own
            },
            ExprKind::Within { deadline, .. } => Summary {
                bounds: below.bounds.within(deadline.value),
                temporal: true,
                has_window: true,
                has_open_choice: false,
                has_impossible_window: below.has_impossible_window
                    || below.bounds.done > deadline.value,
                has_named_number: below.has_named_number || deadline.is_named,
                ..own
            },
            ExprKind::Comparison { is_named, .. } => Summary { has_named_number: is_named, ..own },
            ExprKind::Proposition(_)
            | ExprKind::Constant(_)
            | ExprKind::Reference(_)
            | ExprKind::Not(_)
            | ExprKind::Chain(..) => own,
        }
    }
}

impl Summary {
    fn chained(self, operator: Operator, right: Self) -> Self {
        Self {
            bounds: operator.bounds(self.bounds, right.bounds),
            size: self.size.saturating_add(right.size),
            depth: self.depth.max(right.depth),
            temporal: self.temporal || right.temporal || operator == Operator::Then,
            has_window: self.has_window || right.has_window,
            has_open_choice: self.has_open_choice
                || right.has_open_choice
                || operator == Operator::Or,
            has_impossible_window: self.has_impossible_window || right.has_impossible_window,
            has_named_number: self.has_named_number || right.has_named_number,
        }
    }
}
