//! Builds new formula text out of the user's own, with the parentheses that it needs.

use twtl_syntax::mission::TextEdit;

use crate::formula::Operator;
use crate::mission::{Expr, ExprId, ExprKind, Mission};

/// Formula text, and its outermost binary operator if it has one.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) text: String,
    operator: Option<Operator>,
}

impl Piece {
    pub(super) fn atom(text: String) -> Self {
        Self { text, operator: None }
    }

    pub(super) fn written(mission: &Mission, id: ExprId) -> Self {
        let expr = &mission.exprs[id];
        Self { text: mission.text()[expr.range].to_owned(), operator: expr.operator() }
    }

    /// `operator` is one that groups either way.
    pub(super) fn chain(operator: Operator, pieces: impl IntoIterator<Item = Self>) -> Self {
        let operands: Vec<_> =
            pieces.into_iter().map(|piece| piece.beside(Some(operator))).collect();
        Self { text: operands.join(&format!(" {} ", operator.symbol())), operator: Some(operator) }
    }

    /// Its text as an operand of a binary operator, or of a prefix if there is none.
    pub(super) fn beside(self, operator: Option<Operator>) -> String {
        let bare = self.operator.is_none()
            || self.operator == operator && operator != Some(Operator::Implies);
        if bare { self.text } else { format!("({})", self.text) }
    }

    /// Puts it in the place of `expr`, unless that would lose a comment.
    pub(super) fn replacing(self, mission: &Mission, expr: &Expr) -> Option<TextEdit> {
        let parent =
            expr.parent.map(|parent| &mission.exprs[parent]).filter(|_| !expr.is_parenthesised());
        let text = match parent {
            Some(parent) if !matches!(parent.kind, ExprKind::Window { .. }) => {
                self.beside(parent.operator())
            }
            _ => self.text,
        };
        (!mission.has_comment(expr.range)).then(|| TextEdit::replace(expr.range, text))
    }
}
