//! The text of a new file, for the request `twtl/template`. The client writes it.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use tower_lsp::lsp_types::Url;

use crate::files;
use crate::lsp::session::Session;
use crate::project::{Source, templates};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Mission,
    Grid,
    Graph,
}

#[derive(Deserialize)]
pub(in crate::lsp) struct Params {
    uri: Url,
    kind: Kind,
    model: Option<Url>,
}

pub(in crate::lsp) fn text(session: &Session, params: &Params) -> Result<String, String> {
    match params.kind {
        Kind::Grid => Ok(templates::GRID.into()),
        Kind::Graph => Ok(templates::GRAPH.into()),
        Kind::Mission => {
            let path = params.uri.to_file_path().unwrap_or_default();
            let given = params.model.as_ref().and_then(|uri| uri.to_file_path().ok());
            let model = given.or_else(|| templates::model_beside(&path));
            let source = model.as_deref().and_then(|model| read(session, model));
            templates::mission(&path, model.as_deref().zip(source))
        }
    }
}

fn read(session: &Session, path: &Path) -> Option<Arc<Source>> {
    let open = session.buffer(&files::identity(path));
    open.map(|document| document.source().clone()).or_else(|| Source::read(path).ok())
}
