//! What a grammar cannot know: which words are keywords, definitions or propositions.

use twtl_syntax::TextRange;
use twtl_syntax::mission::{SyntaxKind, ast};

use super::symbols::{SymbolKind, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HighlightKind {
    Keyword,
    Operator,
    Number,
    Path,
    Comment,
    Definition,
    Proposition,
    State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    /// Lies within one line.
    pub range: TextRange,
    pub kind: HighlightKind,
    pub is_declaration: bool,
}

/// In source order.
pub fn highlights(file: &ast::File) -> Vec<Highlight> {
    use SyntaxKind::*;
    let mut names = Symbols::of(file).occurrences.into_iter().peekable();
    let tokens = file.syntax().descendants_with_tokens().filter_map(|child| child.into_token());
    let highlights = tokens.filter_map(|token| {
        let range = token.text_range();
        let name = names.next_if(|name| name.mention.range == range);
        let kind = match (name.as_ref().map(|name| name.kind), token.kind()) {
            (Some(SymbolKind::Definition), _) => HighlightKind::Definition,
            (Some(SymbolKind::Proposition), _) => HighlightKind::Proposition,
            (Some(SymbolKind::State), _) => HighlightKind::State,
            (_, Keyword | HoldKeyword | Epsilon | True | False) => HighlightKind::Keyword,
            (_, Bang | Star | Amp | Pipe | Arrow) => HighlightKind::Operator,
            (_, Number) => HighlightKind::Number,
            (_, Quoted | Unterminated) => HighlightKind::Path,
            (_, Comment) => HighlightKind::Comment,
            _ => return None,
        };
        let is_declaration = name.is_some_and(|name| name.mention.is_declaration);
        Some(Highlight { range, kind, is_declaration })
    });
    highlights.collect()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    #[test]
    fn a_word_is_coloured_by_its_role() {
        let fixture = Fixture::new("let let = H^1 H\nspec s = let * model *");
        let describe = |it: Highlight| format!("{}:{:?}", &fixture.text[it.range], it.kind);
        assert_eq!(
            highlights(&fixture.file).into_iter().map(describe).collect::<Vec<_>>().join(" "),
            "let:Keyword let:Definition H:Keyword 1:Number H:Proposition spec:Keyword s:Definition \
             let:Definition *:Operator model:Proposition *:Operator"
        );
    }
}
