//! `label` items: propositions that the mission places on its model.

use twtl_syntax::mission::tree;

/// A `label` item without errors.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) proposition: String,
}

impl Label {
    pub(super) fn of(item: &tree::Label) -> Option<Self> {
        Some(Self { proposition: item.proposition().filter(|_| !item.has_errors())?.text() })
    }
}
