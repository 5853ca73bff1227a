//! What is said about a comparison.

use twtl_syntax::model::StateId;
use twtl_syntax::word::Value;

use crate::formula::{Assumption, Comparison};
use crate::model::Model;
use crate::wording::{Phrase, counted, name};

/// The comparison with its threshold written out, and what a model makes of it.
pub(super) fn about(comparison: &Comparison, model: Option<&Model>) -> (Phrase, Vec<Phrase>) {
    let signal = comparison.signal();
    let summary = Phrase::of("Comparison ").code(comparison.to_string());
    let without = Phrase::of("False on a step where ").code(name(signal)).text(" has no value");
    let Some(file) = model.map(Model::file).filter(|file| file.errors().is_empty()) else {
        return (summary, vec![without]);
    };
    let (mut least, mut greatest, mut holding) = (f64::INFINITY, f64::NEG_INFINITY, 0);
    for number in (0..file.state_count()).filter_map(|state| file.number(state as StateId, signal))
    {
        (least, greatest) = (least.min(number), greatest.max(number));
        holding += u64::from(comparison.holds(Some(Value::Number(number))));
    }
    let range = match least <= greatest {
        true => format!(
            " runs from {} to {} in the model",
            Value::Number(least),
            Value::Number(greatest)
        ),
        false => " has no value in any state of the model".into(),
    };
    let facts =
        vec![Phrase::default().code(name(signal)).text(range), without.text(", as in transit")];
    (summary.text(format!(" holds in {}", counted(holding, "state"))), facts)
}

/// The same for a signal that an `assume` item gives a value.
pub(super) fn about_assumed(
    comparison: &Comparison,
    assumption: &Assumption,
) -> (Phrase, Vec<Phrase>) {
    let (summary, mut facts) = about(comparison, None);
    let truth = comparison.holds(Some(assumption.value()));
    facts.insert(0, assumed(assumption));
    (summary.text(format!(" is {truth} on every step of the model's runs")), facts)
}

pub(super) fn assumed(assumption: &Assumption) -> Phrase {
    Phrase::of("The model's runs are assumed to have ")
        .code(assumption.to_string())
        .text(", in transit too. Words and logs keep their own values")
}
