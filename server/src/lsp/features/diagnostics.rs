use tower_lsp::lsp_types::*;
use twtl_analysis::{Code, Note, Origin, Severity};

use crate::lsp::advice::advised;
use crate::lsp::document::Document;
use crate::lsp::referenced_files::ReferencedFiles;
use crate::project::Remedy;

/// `found` lies in `place`; its notes may lie in `mission` or any of its `files`.
pub(in crate::lsp) fn convert(
    found: &twtl_analysis::Diagnostic,
    place: &Document,
    mission: &Document,
    files: &ReferencedFiles,
) -> Diagnostic {
    let related = |note: &Note| {
        let document =
            if note.origin == Origin::Mission { mission } else { files.of(note.origin)? };
        Some(DiagnosticRelatedInformation {
            location: document.location(note.range),
            message: note.message.clone(),
        })
    };
    let related: Vec<_> = found.notes.iter().filter_map(related).collect();
    let is_needless = matches!(found.code, Code::UnusedDefinition | Code::ShadowedBranch);
    Diagnostic {
        range: place.lines.range(found.range),
        severity: Some(match found.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(found.code.as_str().into())),
        source: Some("twtl".into()),
        message: advised(&found.message, Remedy::for_diagnostic(found)),
        related_information: Some(related).filter(|related| !related.is_empty()),
        tags: is_needless.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
