//! The signals that a mission gets from its model.

use twtl_syntax::TextSize;
use twtl_syntax::mission::{tree, write_name};

use super::symbols::{SymbolKind, Symbols};
use crate::model::Model;
use crate::spec::ObservedNames;

/// Each with where it comes from, for [`complete`](super::mission::complete).
pub fn model_signals(model: &Model) -> Vec<(String, String)> {
    let seen = ObservedNames::of_model(model);
    seen.signals().map(|name| (name.into(), "signal of the model".into())).collect()
}

/// Refuses to rename the name at `offset` in the mission alone if the model gives it its values.
pub fn refuse_model_signal(
    file: &tree::File,
    model: &Model,
    offset: TextSize,
) -> Result<(), String> {
    let symbols = Symbols::of(file);
    let target = symbols.at(offset).filter(|it| it.kind == SymbolKind::Proposition);
    match target.filter(|it| ObservedNames::of_model(model).signals().any(|name| name == it.name)) {
        Some(target) => Err(format!("The model would still say `{}`.", write_name(&target.name))),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use twtl_syntax::mission::{TextEdit, parse};

    use super::*;
    use crate::ide::Completion;
    use crate::ide::mission::{complete, extract_let, inline_let, rename};

    const MODEL: &str = "name m\ninit a\n;\na {'load': 2, 'position': (1, 2)}\n;\na a\n";

    #[test]
    fn they_are_offered_and_not_renamed() {
        let (model, file) = (Model::parse(MODEL), parse("spec s = load > 1 & v > 1 & ").tree());
        let Some(Completion::Candidates { candidates, .. }) =
            complete(&file, None, &model_signals(&model), &[], 28.into())
        else {
            panic!("no list")
        };
        let signals = candidates.iter().filter(|it| it.detail.starts_with("signal"));
        assert_eq!(
            signals.map(|it| it.label.as_str()).collect::<Vec<_>>(),
            ["load", "x", "y", "v"]
        );
        assert!(refuse_model_signal(&file, &model, 10.into()).is_err());
        assert_eq!(refuse_model_signal(&file, &model, 20.into()), Ok(()));
    }

    #[test]
    fn rewrites_follow_signals_and_thresholds() {
        let text = "props v\nlet Low = -0.5\nspec v = v > Low | v == 1e3\naccept v: {v=1}\n";
        let file = parse(text).tree();
        let at = |part: &str| TextSize::new(text.find(part).unwrap() as u32);
        assert_eq!(
            TextEdit::apply(&rename(&file, None, at("v >"), "a.b").unwrap(), text),
            "props \"a.b\"\nlet Low = -0.5\nspec v = \"a.b\" > Low | \"a.b\" == 1e3\naccept v: {\"a.b\"=1}\n"
        );
        assert!(rename(&file, None, at("v >"), "Low").is_err());
        let inlined = inline_let(&file, at("Low |")).unwrap();
        assert!(TextEdit::apply(&inlined.edits, text).contains("v > -0.5 |"));
        let extracted =
            extract_let(&file, twtl_syntax::TextRange::at(at("1e3"), 3.into())).unwrap();
        assert!(TextEdit::apply(&extracted.edits, text).contains("let Threshold = 1e3\n"));
    }
}
