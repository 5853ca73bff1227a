//! Builds new formula text out of the user's own, with the parentheses that it needs.

use twtl_syntax::TextRange;
use twtl_syntax::mission::TextEdit;

use crate::formula::Operator;
use crate::mission::{Expr, ExprId, ExprKind, Mission};

/// Formula text, and what binds loosest in it.
#[derive(Clone)]
pub(super) struct FormulaText {
    pub(super) text: String,
    form: Form,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Atom,
    Chain(Operator),
    Constrained,
}

impl FormulaText {
    pub(super) fn atom(text: String) -> Self {
        Self { text, form: Form::Atom }
    }

    pub(super) fn written(mission: &Mission, id: ExprId) -> Self {
        let expr = &mission.exprs[id];
        let form = match expr.kind {
            ExprKind::Chain(operator, _) => Form::Chain(operator),
            ExprKind::While(_) | ExprKind::During { .. } | ExprKind::Within { .. } => {
                Form::Constrained
            }
            ExprKind::Proposition(_)
            | ExprKind::Comparison { .. }
            | ExprKind::Constant(_)
            | ExprKind::Reference(_)
            | ExprKind::Hold { .. }
            | ExprKind::Not(_)
            | ExprKind::Window { .. } => Form::Atom,
        };
        Self { text: mission.text()[expr.range].to_owned(), form }
    }

    /// `operator` is one that groups either way.
    pub(super) fn chain(operator: Operator, pieces: impl IntoIterator<Item = Self>) -> Self {
        let operands: Vec<_> =
            pieces.into_iter().map(|piece| piece.beside(Some(operator))).collect();
        let text = operands.join(&format!(" {} ", operator.symbol()));
        Self { text, form: Form::Chain(operator) }
    }

    pub(super) fn guarded_by(self, condition: &Self) -> Self {
        Self { text: format!("{} while {}", self.text, condition.text), form: Form::Constrained }
    }

    pub(super) fn within(self, deadline: &str) -> Self {
        Self { text: format!("{} within {deadline}", self.text), form: Form::Constrained }
    }

    /// Its text as an operand of a binary operator, or of a prefix if there is none.
    pub(super) fn beside(self, operator: Option<Operator>) -> String {
        let bare = match self.form {
            Form::Atom => true,
            Form::Chain(own) => operator == Some(own) && own != Operator::Implies,
            Form::Constrained => false,
        };
        if bare { self.text } else { format!("({})", self.text) }
    }

    /// Puts it in the place of `expr`, unless that would lose a comment.
    pub(super) fn replacing(self, mission: &Mission, expr: &Expr) -> Option<TextEdit> {
        let text = match binding_parent(mission, expr) {
            Some(parent) => self.beside(parent.operator()),
            None => self.text,
        };
        (!mission.has_comment(expr.range)).then(|| TextEdit::replace(expr.range, text))
    }
}

/// The operator around `expr`, if looser text in its place would need parentheses.
pub(super) fn binding_parent<'a>(mission: &'a Mission, expr: &Expr) -> Option<&'a Expr> {
    let parent = &mission.exprs[expr.parent.filter(|_| !expr.is_parenthesised())?];
    let is_loose =
        matches!(parent.kind, ExprKind::Window { .. }) || parent.constrained_task().is_some();
    (!is_loose).then_some(parent)
}

/// The text to delete to take an operand out of `chain`: it, and one operator beside it.
pub(super) fn with_its_operator(mission: &Mission, chain: &Expr, position: usize) -> TextRange {
    let outer = |position: usize| mission.exprs[chain.operands()[position]].outer_range;
    match position {
        0 => TextRange::new(outer(0).start(), outer(1).start()),
        _ => TextRange::new(outer(position - 1).end(), outer(position).end()),
    }
}

/// Takes an operand out of the conjunction `chain`, and puts `clause` after all that is left of the
/// outermost one around it. `None` if that would lose a comment.
pub(super) fn as_clause(
    mission: &Mission,
    chain: &Expr,
    position: usize,
    clause: &str,
) -> Option<Vec<TextEdit>> {
    let around = std::iter::successors(Some(chain), |expr| Some(&mission.exprs[expr.parent?]));
    let is_and = |expr: &&Expr| expr.operator() == Some(Operator::And);
    let conjoined = around.take_while(|it| is_and(it) || matches!(it.kind, ExprKind::While(_)));
    let whole = conjoined.filter(is_and).last()?;
    let removed = with_its_operator(mission, chain, position);
    if mission.has_comment(removed) {
        return None;
    }
    let (open, close) =
        if binding_parent(mission, whole).is_some() { ("(", ")") } else { ("", "") };
    let mut edits = vec![
        TextEdit::insert(whole.range.start(), open),
        TextEdit::replace(removed, ""),
        TextEdit::insert(whole.range.end(), format!(" {clause}{close}")),
    ];
    // Clients differ on edits that touch.
    edits.dedup_by(|next, last| {
        let touches = last.range.end() == next.range.start();
        if touches {
            *last = TextEdit::replace(last.range.cover(next.range), last.text.clone() + &next.text);
        }
        touches
    });
    edits.retain(|edit| !edit.range.is_empty() || !edit.text.is_empty());
    Some(edits)
}
