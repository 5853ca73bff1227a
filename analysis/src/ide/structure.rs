//! Folding and selection ranges.

use twtl_syntax::mission::tree::{self, SyntaxKind, SyntaxNode};
use twtl_syntax::{TextRange, TextSize};

use super::tokens_at;

/// Lines that an editor can fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    /// The text that is folded.
    pub range: TextRange,
    /// It is a block of comments, not code.
    pub is_comment: bool,
}

/// Items, brackets and blocks of comments that span lines, outer ones first.
pub fn folds(file: &tree::File) -> Vec<Fold> {
    let elements = file.syntax().descendants_with_tokens();
    let line_ends: Vec<_> = elements
        .filter(|element| element.kind() == SyntaxKind::Newline)
        .map(|line_end| line_end.text_range().start())
        .collect();
    let line = |offset: TextSize| line_ends.partition_point(|&end| end < offset);

    let can_fold = |node: &SyntaxNode| {
        matches!(node.kind(), SyntaxKind::Paren | SyntaxKind::Window)
            || tree::Item::cast(node.clone()).is_some()
    };
    let nodes = file.syntax().descendants().filter(can_fold);
    let mut folds: Vec<_> =
        nodes.map(|node| Fold { range: node.text_range(), is_comment: false }).collect();

    let mut last_item_line = None;
    for child in file.syntax().children_with_tokens() {
        let range = child.text_range();
        if child.as_node().is_some() {
            last_item_line = Some(line(range.end()));
        } else if child.kind() == SyntaxKind::Comment && last_item_line != Some(line(range.end())) {
            match folds.last_mut() {
                Some(block)
                    if block.is_comment && line(block.range.end()) + 1 == line(range.end()) =>
                {
                    block.range = block.range.cover(range);
                }
                _ => folds.push(Fold { range, is_comment: true }),
            }
        }
    }
    folds.retain(|fold| line(fold.range.start()) < line(fold.range.end()));
    folds.sort_by_key(|fold| fold.range.start());
    folds.dedup_by_key(|fold| line(fold.range.start()));
    folds
}

/// The ranges around `offset`, each strictly inside the next, from a token to the whole file.
pub fn selection_ranges(file: &tree::File, offset: TextSize) -> Vec<TextRange> {
    let token = tokens_at(file, offset).max_by_key(|token| match token.kind() {
        SyntaxKind::Ident | SyntaxKind::Number | SyntaxKind::Quoted => 2,
        kind => u8::from(!kind.is_trivia()),
    });
    let Some(token) = token else { return vec![file.range()] };
    let around = token.parent_ancestors().map(|node| node.text_range());
    let mut ranges: Vec<_> = std::iter::once(token.text_range()).chain(around).collect();
    ranges.dedup();
    ranges
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    #[test]
    fn only_what_spans_lines_folds() {
        let fixture =
            Fixture::new("// a\n// b\nlet x = (A) // c\n// d\nspec s =\n  [A\n]^[0, 1] *");
        let folded: Vec<_> =
            folds(&fixture.file).iter().map(|it| &fixture.text[it.range]).collect();
        assert_eq!(folded, ["// a\n// b", "spec s =\n  [A\n]^[0, 1] *", "[A\n]^[0, 1]"]);
    }

    #[test]
    fn selection_grows_along_the_tree() {
        let fixture = Fixture::new("let x = [H^1 A$0]^[0, 1] * B\n");
        let ranges = selection_ranges(&fixture.file, fixture.cursor);
        let texts: Vec<_> = ranges.iter().map(|&range| &fixture.text[range]).collect();
        assert_eq!(texts[..4], ["A", "H^1 A", "[H^1 A]^[0, 1]", "[H^1 A]^[0, 1] * B"]);
        assert_eq!(texts[4..], [fixture.text.trim(), &fixture.text]);
    }
}
