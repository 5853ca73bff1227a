//! The diagnostics that must come with an answer, since they may make it mean something else.

use rustc_hash::FxHashSet;
use twtl_syntax::TextRange;
use twtl_syntax::mission::TextEdit;

use super::{Code, Diagnostic, Fix, Severity, ineffective, propositions, windows};
use crate::mission::{Definition, ExprKind, Mission};
use crate::model::Model;
use crate::spec::Spec;

impl Mission {
    /// The [misreadings](Self::misreadings) that concern `specs`, their windows that close before
    /// they open, and their propositions that hold or meet in no state of `model`, unless `is_real` vouches
    /// for them. All are warnings, and each unknown name is given once.
    pub fn caveats(
        &self,
        specs: &[Spec],
        model: Option<&Model>,
        is_real: &dyn Fn(&str) -> bool,
    ) -> Vec<Diagnostic> {
        let mut found = self.misreadings(model);
        found.extend(windows::invalid(self));
        if let Some(model) = model {
            found.extend(propositions::check_labelled(self, model, is_real));
            found.extend(ineffective::joint_bans(self, model, is_real));
        }
        let mut found = self.presented(found);
        let aside = self.definitions_aside(specs.iter().map(Spec::name));
        let aside: Vec<_> = aside.map(|definition| definition.range).collect();
        let mut unknown = FxHashSet::default();
        found.retain(|it| {
            let next = aside.partition_point(|range| range.end() <= it.range.start());
            !aside.get(next).is_some_and(|range| range.contains(it.range.start()))
                && (it.code != Code::UnknownProposition || unknown.insert(it.message.clone()))
        });
        found.into_iter().map(|it| Diagnostic { severity: Severity::Warning, ..it }).collect()
    }

    /// Whether an `allow` comment silences `code` in the item that holds `range`.
    pub fn allows(&self, code: Code, range: TextRange) -> bool {
        self.presented(vec![Diagnostic::new(code, range, "")]).is_empty()
    }

    /// The fix that writes such a comment above the definition that `diagnostic` lies in.
    pub fn allow(&self, diagnostic: &Diagnostic) -> Option<Fix> {
        let definition =
            self.definitions.iter().find(|it| it.range.contains_range(diagnostic.range))?;
        let comment = format!("// twtl: allow({})\n", diagnostic.code);
        let edit = TextEdit::insert(definition.range.start(), comment);
        Some(Fix::suggestion(format!("Keep it as it is, and allow `{}`", diagnostic.code), [edit]))
    }

    /// Those that none of the named ones is made of, in file order.
    pub(super) fn definitions_aside<'a>(
        &self,
        names: impl Iterator<Item = &'a str>,
    ) -> impl Iterator<Item = &Definition> {
        let mut is_used = vec![false; self.definitions.len()];
        let mut pending: Vec<_> =
            names.filter_map(|name| self.by_name.get(name).copied()).collect();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_used[index], true) {
                for expr in &self.exprs[self.definitions[index].exprs.clone()] {
                    if let ExprKind::Reference(named) = expr.kind {
                        pending.push(named);
                    }
                }
            }
        }
        let aside = self.definitions.iter().zip(is_used).filter(|(_, is_used)| !is_used);
        aside.map(|(definition, _)| definition)
    }
}
