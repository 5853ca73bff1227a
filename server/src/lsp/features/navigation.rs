//! Definition, references, highlights and links.

use tower_lsp::lsp_types::*;
use twtl_analysis::ide::{self, Mention, Target, model_file};

use crate::lsp::document::Role;
use crate::lsp::snapshot::Snapshot;

fn locations(snapshot: &Snapshot, places: Vec<Target>) -> Vec<Location> {
    let model = snapshot.model_file();
    let locate = |place| match place {
        Target::Mission(mention) => Some(snapshot.document.location(mention.range)),
        Target::Model(mention) => Some(model?.location(mention.range)),
        Target::File(path) => Some(Location::new(snapshot.target(&path)?, Range::default())),
    };
    places.into_iter().filter_map(locate).collect()
}

pub(in crate::lsp) fn definition(
    snapshot: &Snapshot,
    at: Position,
) -> Option<GotoDefinitionResponse> {
    let document = &snapshot.document;
    let offset = document.lines.offset(at);
    let targets = match snapshot.role()? {
        Role::Model => vec![document.location(model_file::definition(document.model(), offset)?)],
        Role::Mission => locations(
            snapshot,
            ide::mission::definition(&document.file(), snapshot.model(), offset),
        ),
    };
    (!targets.is_empty()).then_some(targets.into())
}

pub(in crate::lsp) fn references(
    snapshot: &Snapshot,
    at: Position,
    with_declarations: bool,
) -> Option<Vec<Location>> {
    let document = &snapshot.document;
    let offset = document.lines.offset(at);
    let is_wanted = |mention: &Mention| with_declarations || !mention.is_declaration;
    if snapshot.role()? == Role::Model {
        let mentions = model_file::references(document.model(), offset).into_iter();
        return Some(mentions.filter(is_wanted).map(|it| document.location(it.range)).collect());
    }
    let mut places = ide::mission::references(&document.file(), snapshot.model(), offset);
    places
        .retain(|place| matches!(place, Target::Mission(it) | Target::Model(it) if is_wanted(it)));
    Some(locations(snapshot, places))
}

pub(in crate::lsp) fn highlights(
    snapshot: &Snapshot,
    at: Position,
) -> Option<Vec<DocumentHighlight>> {
    let document = &snapshot.document;
    let offset = document.lines.offset(at);
    let mentions = match snapshot.role()? {
        Role::Model => model_file::references(document.model(), offset),
        Role::Mission => {
            let places = ide::mission::references(&document.file(), None, offset).into_iter();
            places
                .filter_map(|place| if let Target::Mission(it) = place { Some(it) } else { None })
                .collect()
        }
    };
    let highlight = |mention: Mention| DocumentHighlight {
        range: document.lines.range(mention.range),
        kind: Some(match mention.is_declaration {
            true => DocumentHighlightKind::WRITE,
            false => DocumentHighlightKind::READ,
        }),
    };
    Some(mentions.into_iter().map(highlight).collect())
}

pub(in crate::lsp) fn links(snapshot: &Snapshot) -> Option<Vec<DocumentLink>> {
    let link = |(range, path): (_, String)| {
        let (range, target) = (snapshot.document.lines.range(range), snapshot.target(&path)?);
        Some(DocumentLink { range, target: Some(target), tooltip: None, data: None })
    };
    Some(ide::mission::links(&snapshot.mission_file()?).into_iter().filter_map(link).collect())
}
