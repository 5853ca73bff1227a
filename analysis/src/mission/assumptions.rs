//! `assume` items: values that signals have on the model's runs.

use twtl_syntax::TextRange;
use twtl_syntax::mission::tree::{self, Item, Operand};
use twtl_syntax::word::Value;

use super::Mission;
use super::comparisons::suggest_text;
use crate::finding::{Code, Diagnostic};
use crate::formula::Assumption;
use crate::wording::name;

/// An `assume` item without errors.
#[derive(Clone, Debug)]
pub(crate) struct AssumeItem {
    pub(crate) assumption: Assumption,
    pub(crate) name_range: TextRange,
    /// The whole item.
    pub(crate) range: TextRange,
}

impl Mission {
    pub(super) fn add_assumption(&mut self, item: &Item, written: &tree::Assumption) {
        match self.read_assumption(item, written) {
            Some(read) => drop(self.assumptions.insert(read.assumption.signal().into(), read)),
            None => self.broken_labels.push(item.range()),
        }
    }

    /// `None` with the cause among the errors.
    fn read_assumption(&mut self, item: &Item, written: &tree::Assumption) -> Option<AssumeItem> {
        let signal = written.signal().filter(|_| !item.has_errors())?;
        let (text, name_range, value) = (signal.text(), signal.range(), written.value()?);
        let value = match &value {
            Operand::Number(number) => Value::Number(*number),
            Operand::Text(text) => Value::Text(text),
            Operand::Named(used) => Value::Number(self.assumed_number(used)?),
        };
        if let Some(first) = self.assumptions.get(&text) {
            let message = format!("a value of `{}` is already assumed", name(&text));
            let error = Diagnostic::new(Code::DuplicateName, name_range, message);
            self.errors.push(error.with_note(first.name_range, "first assumed here"));
            return None;
        }
        let assumption = Assumption::new(&text, value);
        Some(AssumeItem { assumption, name_range, range: item.range() })
    }

    fn assumed_number(&mut self, used: &tree::NumberName) -> Option<f64> {
        self.unitless_number(used, "a signal's value has no unit", |it| suggest_text(it, used))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use twtl_syntax::mission::parse_word;

    use crate::diagnostics::fixture::{check, inputs};
    use crate::{Budget, Detail, Mdp, Mission, Model, Slips, Spec, System, Verdict};

    const JOB: &str = "model \"m.ts\"\nspec s = [B]^[0, 9] while battery > 20\n";

    fn loaded(text: &str) -> (Spec, Arc<Model>) {
        let mission = Mission::parse(text);
        let model = mission.labelled(&inputs(&mission).model.unwrap().unwrap()).unwrap();
        (mission.spec(mission.definition("s").unwrap()).unwrap(), model)
    }

    #[test]
    fn it_holds_in_transit_and_is_in_the_word_of_the_plan() {
        let (spec, model) = loaded(&format!("{JOB}assume battery = 100\nassume load = 1"));
        let system = System::new(model, None, false).unwrap();
        let plan = spec.synthesize(&system, &Budget::default()).unwrap();
        assert_eq!((plan.end, spec.assumptions().len()), (Some(5), 1));
        assert_eq!(spec.assumptions()[0].to_string(), "battery = 100");
        let replayed = spec.evaluate(&plan.word.unwrap(), &Budget::default()).unwrap();
        assert_eq!((replayed.verdict, replayed.end), (Verdict::Satisfied, Some(5)));
    }

    #[test]
    fn it_is_in_the_word_of_the_likeliest_run() {
        let (spec, model) = loaded(&format!("{JOB}assume battery = 100"));
        let mdp = Mdp::new(&System::new(model, None, false).unwrap(), Slips::AsStated).unwrap();
        let found = spec.probability(&mdp, None, Detail::Explained, &Budget::default()).unwrap();
        let judged = found.route.unwrap().evaluation;
        assert_eq!((judged.verdict, judged.end), (Verdict::Satisfied, Some(5)));
    }

    #[test]
    fn it_reaches_a_product_but_no_word() {
        let (spec, model) = loaded(&format!("{JOB}assume battery = 100"));
        let (budget, home) = (Budget::default(), model.state_named("home").unwrap());
        let product = spec
            .machine(crate::DfaKind::Written, &budget)
            .unwrap()
            .product(&model, false, &budget)
            .unwrap();
        assert_eq!(product.steps_to_go(home, product.start(home).unwrap()), Some(5));
        for word in ["{B}", "{B, battery=5}"] {
            let judged = spec.evaluate(&parse_word(word).unwrap(), &budget).unwrap();
            assert_eq!(judged.verdict, Verdict::Violated);
        }
    }

    #[test]
    fn numbers_names_and_texts() {
        insta::assert_snapshot!(check(&format!(
            "{JOB}let Low = 20\nassume battery = Low\nassume mode = \"auto\"\nassert p = H^9 mode == \"auto\"\nassume lod = 3"
        )), @"
        error[no-plan] «[B]^[0, 9]»: no run of the model satisfies `s`, even without its deadlines: every route that does `[B]^[0, 9]` breaks `while battery > 20`
        hint[unused-definition] «lod»: no formula compares `lod`
        s -> no plan
        p -> holds
        ");
    }

    #[test]
    fn it_is_the_fix_for_a_signal_that_the_model_lacks() {
        insta::assert_snapshot!(check("model \"m.ts\"\nspec s = H^1 (load <= 5 & load > 1) & H^1 !(heat > 60)"), @"
        error[no-plan] «H^1 (load <= 5 & load > 1)»: no run of the model satisfies `s`, even without its deadlines: no state has labels that meet `load <= 5 & load > 1`
        warning[unknown-proposition] «load»: `load` has no value in any state of the model, so every comparison of it is false; an `assume` item can give it one for planning
          suggestion «Add `assume load = 5`»: assume load = 5
        warning[unknown-proposition] «load»: `load` has no value in any state of the model, so every comparison of it is false; an `assume` item can give it one for planning
          suggestion «Add `assume load = 5`»: assume load = 5
        warning[unknown-proposition] «heat»: `heat` has no value in any state of the model, so every comparison of it is false; an `assume` item can give it one for planning
          suggestion «Add `assume heat = 60`»: assume heat = 60
        s -> no plan
        ");
    }

    #[test]
    fn nothing_is_planned_with_one_left_out() {
        let items = ["assume battery = full", "assume battery = 1\nassume battery = 99"];
        insta::assert_snapshot!(items.map(|items| check(&format!("{JOB}{items}"))).concat(), @r#"
        error[unknown-name] «full»: no number is named `full`; write digits, or define it with `let`, or put text in quotes
          suggestion «Put it in quotes»: assume battery = "full"
        error[duplicate-name] «battery»: a value of `battery` is already assumed
          note «battery»: first assumed here
        "#);
    }
}
