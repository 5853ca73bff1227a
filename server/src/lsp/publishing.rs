//! What the client is shown of each file's diagnostics.
//!
//! Everything is published under the state's lock, after a look at whether it is still current,
//! so a late result can neither describe an older version nor outlive its file.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::{
    Diagnostic, PublishDiagnosticsParams, TextDocumentIdentifier, Url, notification,
};
use twtl_analysis::Origin;
use twtl_syntax::TextRange;

use super::checking::Checked;
use super::document::{Document, Role};
use super::features::diagnostics::convert;
use super::positions::Change;
use super::referenced_files::ReferencedFiles;
use super::session::{OpenFile, Revision, Session, State};

/// Diagnostics for one version of one file.
pub(super) struct Publication {
    document: Arc<Document>,
    diagnostics: Vec<Diagnostic>,
}

/// A full result, in the protocol's terms.
pub(super) struct Findings {
    /// `None` for a file that is neither a mission nor a model.
    own: Option<Vec<Diagnostic>>,
    slow: Vec<(TextRange, Diagnostic)>,
    elsewhere: Vec<Publication>,
}

#[derive(Default)]
pub(super) struct Shown {
    /// The file is checked in its own right, not only through missions that refer to it.
    is_ours: bool,
    /// What only the last full check found. These stay up, moving with the text, until the next.
    slow: Vec<(TextRange, Diagnostic)>,
    /// What that check found in the files that this one refers to.
    elsewhere: Vec<Publication>,
    /// The text of its lenses and example hints, or `None` if the client has them incomplete.
    pub(super) annotations: Option<Vec<String>>,
}

/// Tells a client that an open mission uses this file as its model.
enum ModelNotification {}

impl notification::Notification for ModelNotification {
    type Params = TextDocumentIdentifier;
    const METHOD: &'static str = "twtl/model";
}

impl Shown {
    pub(super) fn follow(&mut self, change: Change) {
        self.slow
            .retain_mut(|(range, _)| change.moved(*range).map(|moved| *range = moved).is_some());
    }
}

impl Publication {
    pub(super) fn quick(document: &Arc<Document>) -> Self {
        let no_files = ReferencedFiles::default();
        let found = document.quick_diagnostics().iter();
        let diagnostics = found.map(|it| convert(it, document, document, &no_files)).collect();
        Self { document: document.clone(), diagnostics }
    }
}

impl Findings {
    pub(super) fn of(Checked { document, files, report }: &Checked) -> Self {
        let is_mission = document.role() == Some(Role::Mission);
        let quick = if is_mission { document.quick_diagnostics() } else { &[] };
        let quick: FxHashSet<_> = quick.iter().map(|found| (found.code, found.range)).collect();
        let (mut own, mut slow, mut elsewhere) =
            (Vec::new(), Vec::new(), Vec::<Publication>::new());
        for found in &report.diagnostics {
            let Some(other) = files.of(found.origin) else {
                let diagnostic = convert(found, document, document, files);
                if found.origin == Origin::Mission && !quick.contains(&(found.code, found.range)) {
                    let unrelated = Diagnostic { related_information: None, ..diagnostic.clone() };
                    slow.push((found.range, unrelated));
                }
                own.push(diagnostic);
                continue;
            };
            let diagnostic = convert(found, other, document, files);
            match elsewhere.last_mut().filter(|last| Arc::ptr_eq(&last.document, other)) {
                Some(last) => last.diagnostics.push(diagnostic),
                None => elsewhere
                    .push(Publication { document: other.clone(), diagnostics: vec![diagnostic] }),
            }
        }
        let is_ours = document.role().is_some() || !own.is_empty();
        Self { own: is_ours.then_some(own), slow, elsewhere }
    }
}

fn annotations(Checked { report, .. }: &Checked) -> Vec<String> {
    let results = report.results.iter().chain(&report.probabilities).map(|it| it.summary.clone());
    let hints = report.example_hints.iter().map(|hint| hint.label.clone());
    let verdicts = report.example_verdicts.iter().map(|(_, passes)| passes.to_string());
    results.chain(hints).chain(verdicts).collect()
}

impl Session {
    fn publish(&self, document: &Document, diagnostics: Vec<Diagnostic>) {
        let params =
            PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, document.version);
        self.outbox.notify::<notification::PublishDiagnostics>(params);
    }

    fn publish_closed(&self, uri: &Url, diagnostics: Vec<Diagnostic>) {
        let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, None);
        self.outbox.notify::<notification::PublishDiagnostics>(params);
    }

    pub(super) fn publish_quick(&self, Publication { document, mut diagnostics }: Publication) {
        let mut state = self.state();
        let Some(file) = state.open.get_mut(&document.uri) else { return };
        if !Arc::ptr_eq(&file.document, &document) || file.checked.borrow().is_some() {
            return;
        }
        file.shown.is_ours = true;
        diagnostics.extend(file.shown.slow.iter().map(|(range, diagnostic)| Diagnostic {
            range: document.lines.range(*range),
            ..diagnostic.clone()
        }));
        self.publish(&document, diagnostics);
    }

    /// Passes over a file that is clearly something else, as after a typo in the path.
    pub(super) fn announce_model(&self, files: &ReferencedFiles) {
        let Some(model) = files.of(Origin::Model).filter(|_| self.flags().models) else { return };
        if !self.state().announced_models.contains(&model.uri) && model.role() == Some(Role::Model)
        {
            self.state().announced_models.insert(model.uri.clone());
            self.outbox.notify::<ModelNotification>(TextDocumentIdentifier::new(model.uri.clone()));
        }
    }

    pub(super) fn publish_full(&self, revision: &Revision, checked: Checked, findings: Findings) {
        let annotations = annotations(&checked);
        let mut state = self.state();
        let Some(file) = state.current(revision) else { return };
        let Findings { own, slow, elsewhere } = findings;
        let mut affected: Vec<_> = elsewhere.iter().map(|it| it.document.clone()).collect();
        let shown =
            Shown { is_ours: own.is_some(), slow, elsewhere, annotations: Some(annotations) };
        let earlier = std::mem::replace(&mut file.shown, shown);
        let needs_refresh = earlier.annotations != file.shown.annotations && own.is_some();
        let result = file.checked.clone();
        affected.extend(earlier.elsewhere.into_iter().map(|it| it.document));
        match own {
            Some(own) => self.publish(&revision.document, own),
            None if earlier.is_ours => affected.push(revision.document.clone()),
            None => {}
        }
        self.publish_referenced(&state, affected);
        result.send_replace(Some(Arc::new(checked)));
        if needs_refresh {
            self.refresh_annotations();
        }
    }

    /// Shows in each of `files` what the open missions found there.
    fn publish_referenced(&self, state: &State, files: Vec<Arc<Document>>) {
        for (index, file) in files.iter().enumerate() {
            let open = state.open.values().find(|open| open.document.is_same_file(file));
            let is_done = files[..index].iter().any(|earlier| earlier.uri == file.uri);
            if is_done || open.is_some_and(|open| open.shown.is_ours) {
                continue;
            }
            let describes_it = |found: &&Publication| match open {
                Some(open) => Arc::ptr_eq(&found.document, &open.document),
                None => found.document.version.is_none() && found.document.uri == file.uri,
            };
            let mut diagnostics = Vec::new();
            let found = state.open.values().flat_map(|mission| &mission.shown.elsewhere);
            for diagnostic in found.filter(describes_it).flat_map(|found| &found.diagnostics) {
                if !diagnostics.contains(diagnostic) {
                    diagnostics.push(diagnostic.clone());
                }
            }
            match open {
                Some(open) => self.publish(&open.document, diagnostics),
                None => self.publish_closed(&file.uri, diagnostics),
            }
        }
    }

    /// Takes back all that was shown because of a file that is no longer in `state`.
    pub(super) fn withdraw(&self, state: &State, file: &OpenFile) {
        self.publish_closed(&file.document.uri, Vec::new());
        let referenced = file.shown.elsewhere.iter().map(|found| found.document.clone());
        self.publish_referenced(state, referenced.collect());
    }

    /// A buffer takes the place of its file on disk, whose URI may have been spelled another way.
    pub(super) fn withdraw_saved_version(&self, state: &State, opened: &Document) {
        let found = state.open.values().flat_map(|mission| &mission.shown.elsewhere);
        let mut saved = found.map(|found| &found.document).filter(|it| it.version.is_none());
        if let Some(saved) = saved.find(|saved| saved.is_same_file(opened)) {
            self.publish(saved, Vec::new());
        }
    }
}
