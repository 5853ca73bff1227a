//! What a grammar cannot know: which words are keywords, definitions or propositions.

use twtl_syntax::TextRange;
use twtl_syntax::mission::tree;
use twtl_syntax::mission::tree::SyntaxKind;

use super::symbols::{SymbolKind, Symbols};

/// The role of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HighlightKind {
    /// A keyword where it is one, or a constant.
    Keyword,
    /// `!`, `*`, `&`, `|`, `=>` or the sign of a comparison.
    Operator,
    /// Digits, or their unit.
    Number,
    /// A quoted path, or text that a signal has.
    Path,
    /// A comment.
    Comment,
    /// The name of a formula or a number.
    Definition,
    /// A proposition or a signal.
    Proposition,
    /// A state of the model.
    State,
}

/// A token to colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    /// Lies within one line.
    pub range: TextRange,
    /// Its role.
    pub kind: HighlightKind,
    /// As in [`super::Mention::is_declaration`].
    pub is_declaration: bool,
}

/// In source order.
pub fn highlights(file: &tree::File) -> Vec<Highlight> {
    use SyntaxKind::*;
    let mut names = Symbols::of(file).occurrences.into_iter().peekable();
    let tokens = file.syntax().descendants_with_tokens().filter_map(|child| child.into_token());
    let highlights = tokens.filter_map(|token| {
        let range = token.text_range();
        // A cell is a state in several tokens, which are coloured one by one.
        while names.next_if(|name| name.mention.range.start() < range.start()).is_some() {}
        let name = names.next_if(|name| name.mention.range == range);
        let kind = match (name.as_ref().map(|name| name.kind), token.kind()) {
            (Some(SymbolKind::Definition), _) => HighlightKind::Definition,
            (Some(SymbolKind::Proposition), _) => HighlightKind::Proposition,
            (Some(SymbolKind::State), _) => HighlightKind::State,
            (_, Keyword | HoldKeyword | Epsilon | True | False) => HighlightKind::Keyword,
            (_, Bang | Star | Amp | Pipe | Arrow | Relation) => HighlightKind::Operator,
            (_, Number | Decimal | Unit) => HighlightKind::Number,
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

    #[test]
    fn and_comparisons() {
        let fixture = Fixture::new("let T = 1\nspec s = s ≥ T & m != \"a\"\naccept s: {s=-1e3}");
        let describe = |it: Highlight| format!("{}:{:?}", &fixture.text[it.range], it.kind);
        let roles: Vec<_> = highlights(&fixture.file).into_iter().map(describe).collect();
        insta::assert_snapshot!(roles[6..].join(" "), @r#"
        ≥:Operator T:Definition &:Operator m:Proposition !=:Operator "a":Path accept:Keyword s:Definition s:Proposition -1e3:Number
        "#);
    }

    #[test]
    fn so_are_while_numbers_and_labels() {
        let fixture = Fixture::new(
            "step 0.5 s\nlabel step = (1, 2), a\nlet N = 1\nspec s = H^N while while step",
        );
        let describe = |it: Highlight| format!("{}:{:?}", &fixture.text[it.range], it.kind);
        let roles: Vec<_> = highlights(&fixture.file).into_iter().map(describe).collect();
        insta::assert_snapshot!(roles.join(" "), @"step:Keyword 0.5:Number s:Number label:Keyword step:Proposition 1:Number 2:Number a:State let:Keyword N:Definition 1:Number spec:Keyword s:Definition H:Keyword N:Definition while:Proposition while:Keyword step:Proposition");
    }
}
