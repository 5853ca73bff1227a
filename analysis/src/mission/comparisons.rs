//! From a comparison in the tree to one with its threshold known.

use twtl_syntax::mission::tree::{self, Operand};
use twtl_syntax::mission::{TextEdit, quote, write_name};
use twtl_syntax::word::Value;

use super::{ExprKind, Mission};
use crate::finding::{Code, Diagnostic, Fix};
use crate::formula::Comparison;

impl Mission {
    /// `None` with the cause among the errors.
    pub(super) fn comparison(&mut self, written: &tree::Comparison) -> Option<ExprKind> {
        let (signal, comparator) = (written.signal()?, written.comparator()?);
        let operand = written.operand()?;
        if !signal.is_quoted() && self.numbers.contains_key(&signal.text()) {
            self.number_as_signal(written, &signal, &operand);
            return None;
        }
        let value = match &operand {
            Operand::Number(number) => Value::Number(*number),
            Operand::Text(text) => Value::Text(text),
            Operand::Named(name) => Value::Number(self.threshold_named(written, name)?),
        };
        Some(ExprKind::Comparison {
            comparison: Comparison::new(&signal.text(), comparator, value),
            signal: signal.range(),
            is_named: matches!(operand, Operand::Named(_)),
        })
    }

    fn number_as_signal(&mut self, written: &tree::Comparison, name: &tree::Name, right: &Operand) {
        let text = name.text();
        let fix = match (right, written.comparator()) {
            (Operand::Named(signal), Some(sign)) if !self.numbers.contains_key(&signal.text()) => {
                let turned = format!("{} {} {text}", signal.text(), sign.mirrored().symbol());
                Fix::suggestion("Turn it round", [TextEdit::replace(written.range(), turned)])
            }
            _ => {
                Fix::suggestion("Put it in quotes", [TextEdit::replace(name.range(), quote(&text))])
            }
        };
        let message = format!(
            "`{text}` is a number, and a comparison starts with its signal; for a signal of that name, write it in quotes"
        );
        let number = &mut self.numbers[&text];
        number.uses.push(name.range());
        let error = Diagnostic::new(Code::InvalidNumber, name.range(), message).with_fix(fix);
        self.errors.push(error.with_note(number.name_range, "defined here"));
    }

    fn threshold_named(
        &mut self,
        written: &tree::Comparison,
        used: &tree::NumberName,
    ) -> Option<f64> {
        let (name, range) = (used.text(), used.range());
        let known_errors = self.errors.len();
        let Some(value) = self.number_named(used) else {
            let error = self.errors[known_errors..].last_mut();
            let unknown =
                error.filter(|it| it.code == Code::UnknownName && !it.message.ends_with('?'))?;
            let is_equality = matches!(written.comparator()?.symbol(), "==" | "!=");
            unknown.message = format!(
                "no number is named `{}`, and a signal cannot be compared with another; write digits, or define it with `let`{}",
                write_name(&name),
                if is_equality { ", or put text in quotes" } else { "" },
            );
            let as_text =
                Fix::suggestion("Put it in quotes", [TextEdit::replace(range, quote(&name))]);
            unknown.fix = if is_equality { Some(as_text) } else { unknown.fix.take() };
            return None;
        };
        if value.quantity.time().is_some() {
            let message = format!(
                "`{name}` is {}, but a threshold has no unit; it is in that of its signal",
                value.quantity
            );
            self.errors.push(Diagnostic::new(Code::InvalidNumber, range, message));
            return None;
        }
        value.quantity.amount().to_string().parse().ok()
    }
}
