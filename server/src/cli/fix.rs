//! `--fix`: the fixes that keep the meaning, applied until none is left.

use twtl_syntax::TextRange;
use twtl_syntax::mission::TextEdit;

use crate::project::{Finding, Project};

/// Fixes that overlap take a round each. This only guards against two that undo each other.
const MOST_ROUNDS: usize = 300;

pub(super) struct Fixed {
    pub(super) text: String,
    pub(super) findings: Vec<Finding>,
    pub(super) count: usize,
}

/// `None` if nothing changes.
pub(super) fn to_fixed_point(
    project: &Project,
    findings: &[Finding],
    check: impl Fn(&Project) -> Vec<Finding>,
) -> Option<Fixed> {
    let mission = project.mission();
    let mut fixed = Fixed { text: mission.text().into(), findings: findings.to_vec(), count: 0 };
    for _ in 0..MOST_ROUNDS {
        let (text, count) = apply_compatible(&fixed.text, &fixed.findings);
        if text == fixed.text {
            break;
        }
        // Added parentheses, for one, could take a formula past the limit of nesting.
        let next = project.edited(&text);
        if next.mission().errors().len() > mission.errors().len() {
            break;
        }
        fixed = Fixed { text, findings: check(&next), count: fixed.count + count };
    }
    (fixed.text != mission.text()).then_some(fixed)
}

/// Applies fixes whose spans do not touch, and counts them.
fn apply_compatible(text: &str, findings: &[Finding]) -> (String, usize) {
    let fixes =
        findings.iter().filter_map(|finding| finding.fix.as_ref()).filter(|fix| fix.keeps_meaning);
    let span = |edits: &[TextEdit]| edits.iter().map(|edit| edit.range).reduce(TextRange::cover);
    let mut fixes: Vec<_> = fixes.filter_map(|fix| Some((span(&fix.edits)?, &fix.edits))).collect();
    fixes.sort_by_key(|(span, _)| (span.start(), span.end()));
    fixes.dedup_by(|(later, _), (kept, _)| {
        // Whole lines may follow each other directly; two insertions at one place may not.
        later.start() < kept.end()
            || (later.start() == kept.end() && !text[..kept.end().into()].ends_with(['\n', '\r']))
    });
    (apply(fixes.iter().flat_map(|(_, edits)| *edits), text), fixes.len())
}

/// Applies edits, with the line ends that `text` has.
pub(super) fn apply<'a>(edits: impl IntoIterator<Item = &'a TextEdit>, text: &str) -> String {
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
    let in_kind = |edit: &TextEdit| match edit.text.contains('\r') {
        true => edit.clone(),
        false => TextEdit::replace(edit.range, edit.text.replace('\n', line_end)),
    };
    TextEdit::apply(&edits.into_iter().map(in_kind).collect::<Vec<_>>(), text)
}
