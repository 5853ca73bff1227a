//! From a comparison in the tree to one with its threshold known.

use twtl_syntax::mission::tree::{self, Comparator, Operand};
use twtl_syntax::mission::{TextEdit, write_name};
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
            Operand::Named(name) => Value::Number(self.threshold_named(comparator, name)?),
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
            _ => Fix::put_in_quotes(name.range(), &text),
        };
        let message = format!(
            "`{text}` is a number, and a comparison starts with its signal; for a signal of that name, write it in quotes"
        );
        let number = &mut self.numbers[&text];
        number.uses.push(name.range());
        let error = Diagnostic::new(Code::InvalidNumber, name.range(), message).with_fix(fix);
        self.errors.push(error.with_note(number.name_range, "defined here"));
    }

    fn threshold_named(&mut self, comparator: Comparator, used: &tree::NumberName) -> Option<f64> {
        let why =
            "a threshold has no unit; write the bare number, in the unit that the signal uses";
        self.unitless_number(used, why, |unknown| {
            unknown.message = format!(
                "no number is named `{}`, and a signal cannot be compared with another; write digits, or define it with `let`",
                write_name(&used.text()),
            );
            if matches!(comparator, Comparator::Equal | Comparator::Unequal) {
                suggest_text(unknown, used);
            }
        })
    }

    /// The number that `used` names, which must be no time, for the reason `why`. `reword` gets the
    /// error of a name that is unknown and near no other.
    pub(super) fn unitless_number(
        &mut self,
        used: &tree::NumberName,
        why: &str,
        reword: impl FnOnce(&mut Diagnostic),
    ) -> Option<f64> {
        let known_errors = self.errors.len();
        let Some(value) = self.number_named(used) else {
            let error = self.errors[known_errors..].last_mut();
            reword(error.filter(|it| it.code == Code::UnknownName && !it.message.ends_with('?'))?);
            return None;
        };
        if value.quantity.time().is_some() {
            let message = format!("`{}` is {}, but {why}", used.text(), value.quantity);
            self.errors.push(Diagnostic::new(Code::InvalidNumber, used.range(), message));
            return None;
        }
        value.quantity.amount().to_string().parse().ok()
    }
}

pub(super) fn suggest_text(unknown: &mut Diagnostic, used: &tree::NumberName) {
    unknown.message += ", or put text in quotes";
    unknown.fix = Some(Fix::put_in_quotes(used.range(), &used.text()));
}
