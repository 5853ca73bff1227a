use tower_lsp::lsp_types::*;
use twtl_analysis::ide::{self, HighlightKind};

use crate::lsp::snapshot::Snapshot;

const TYPES: [(HighlightKind, SemanticTokenType); 8] = [
    (HighlightKind::Keyword, SemanticTokenType::KEYWORD),
    (HighlightKind::Operator, SemanticTokenType::OPERATOR),
    (HighlightKind::Number, SemanticTokenType::NUMBER),
    (HighlightKind::Path, SemanticTokenType::STRING),
    (HighlightKind::Comment, SemanticTokenType::COMMENT),
    (HighlightKind::Definition, SemanticTokenType::FUNCTION),
    (HighlightKind::Proposition, SemanticTokenType::VARIABLE),
    (HighlightKind::State, SemanticTokenType::ENUM_MEMBER),
];

pub(in crate::lsp) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, token_type)| token_type).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

pub(in crate::lsp) fn tokens(snapshot: &Snapshot, within: Option<Range>) -> Option<SemanticTokens> {
    let lines = &snapshot.document.lines;
    let mut highlights = ide::mission::highlights(&snapshot.mission_file()?);
    if let Some(within) = within.map(|range| lines.text_range(range)) {
        highlights.retain(|it| it.range.intersect(within).is_some_and(|both| !both.is_empty()));
    }
    let mut previous = Position::default();
    let tokens = highlights.into_iter().filter_map(|highlight| {
        let token_type = TYPES.iter().position(|(kind, _)| *kind == highlight.kind)? as u32;
        let Range { start, end } = lines.range(highlight.range);
        let previous = std::mem::replace(&mut previous, start);
        let delta_line = start.line - previous.line;
        Some(SemanticToken {
            delta_line,
            delta_start: start.character - if delta_line == 0 { previous.character } else { 0 },
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset: highlight.is_declaration.into(),
        })
    });
    Some(SemanticTokens { result_id: None, data: tokens.collect() })
}
