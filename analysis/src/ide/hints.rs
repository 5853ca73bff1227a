//! Inlay hints.

use twtl_syntax::TextSize;
use twtl_syntax::mission::ast::DefinitionKind;

use crate::formula::{Bounds, Operator};
use crate::mission::{ExprId, Mission};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InlayHint {
    /// It stands after the text that ends here.
    pub offset: TextSize,
    pub kind: HintKind,
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HintKind {
    /// The time bound of a definition.
    Bound,
    /// The steps of the mission on which a task of a sequence can finish.
    Steps,
    /// The slack or lateness of an example.
    Example,
}

impl Mission {
    /// The hints that follow from structure, in order. Those of examples come with [`Mission::check`].
    pub fn inlay_hints(&self) -> Vec<InlayHint> {
        let mut hints = Vec::new();
        for (definition, root) in
            self.definitions.iter().filter_map(|definition| Some((definition, definition.root?)))
        {
            // A `let` does not know on which step it starts.
            if definition.kind != DefinitionKind::Let {
                self.add_step_hints(root, None, &mut hints);
            }
            let label = format!("bound {}", self.exprs[root].summary.bounds.bound);
            hints.push(InlayHint { offset: definition.range.end(), kind: HintKind::Bound, label });
        }
        hints
    }

    /// `before` is all that has to finish before `id` starts.
    fn add_step_hints(&self, id: ExprId, mut before: Option<Bounds>, hints: &mut Vec<InlayHint>) {
        let expr = &self.exprs[id];
        let Some(operator) = expr.operator() else { return };
        for (_, &operand) in
            expr.operands().iter().enumerate().filter(|&(position, _)| !expr.negates(position))
        {
            self.add_step_hints(operand, before, hints);
            let task = &self.exprs[operand];
            if operator == Operator::Then {
                let so_far =
                    before.map_or(task.summary.bounds, |before| before.then(task.summary.bounds));
                before = Some(so_far);
                let label = match (so_far.done, so_far.bound) {
                    _ if task.summary.has_impossible_window => return,
                    (first, last) if first == last => format!("step {last}"),
                    (first, last) => format!("steps {first}–{last}"),
                };
                if task.operator() != Some(Operator::Then) {
                    hints.push(InlayHint {
                        offset: task.outer_range.end(),
                        kind: HintKind::Steps,
                        label,
                    });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use twtl_syntax::mission::TextEdit;

    use crate::Mission;

    #[test]
    fn bounds_follow_definitions_and_steps_follow_tasks() {
        let text = "let load = A * [H^2 A]^[0, 6]\nspec s = load * (B | (H^1 C * C)) * [D]^[1, 3]\nassert p = H^1 !D\nspec broken = [A";
        let hints = Mission::parse(text).inlay_hints();
        let edits: Vec<_> = hints
            .iter()
            .map(|hint| TextEdit::insert(hint.offset, format!("«{}»", hint.label)))
            .collect();
        insta::assert_snapshot!(TextEdit::apply(&edits, text), @"
        let load = A * [H^2 A]^[0, 6]«bound 7»
        spec s = load«steps 3–7» * (B | (H^1 C«steps 5–9» * C«steps 6–10»))«steps 4–10» * [D]^[1, 3]«steps 6–14»«bound 14»
        assert p = H^1 !D«bound 1»
        spec broken = [A
        ");
    }
}
