//! What a signal may be compared with.

use indexmap::IndexSet;
use twtl_syntax::TextRange;
use twtl_syntax::mission::{quote, tree};

use super::{Candidate, CandidateKind, numbers};

/// The numbers without a unit, and the texts that the signal before the cursor has elsewhere.
pub(super) fn operands(file: &tree::File, typed: TextRange) -> Vec<Candidate> {
    let mut candidates = numbers(file);
    candidates.retain(|number| number.detail.parse::<f64>().is_ok());
    let valued = |node: &tree::SyntaxNode| {
        use tree::SyntaxKind::{Assumption, Comparison, Reading};
        matches!(node.kind(), Comparison | Reading | Assumption)
    };
    let signal =
        |node: &tree::SyntaxNode| tree::Name::cast(node.first_child()?).map(|it| it.text());
    let all: Vec<_> = file.syntax().descendants().filter(valued).collect();
    let own = all.iter().rfind(|node| node.text_range().start() < typed.start());
    let others =
        all.iter().filter(|&node| Some(node) != own && signal(node) == own.and_then(signal));
    let texts = others.filter_map(|node| node.last_child_or_token()?.into_token());
    let texts: IndexSet<_> = texts.filter_map(|token| tree::text_of(&token)).collect();
    candidates
        .extend(texts.iter().map(|it| Candidate::new(CandidateKind::Keyword, quote(it), "text")));
    candidates
}
