//! What learning replaced. A result follows edits, its own too, and would otherwise show the new
//! deadlines as those that the user had written.

use rustc_hash::FxHashMap;
use twtl_analysis::Learned;

/// For each spec of a file, the last result that had deadlines to change.
#[derive(Default)]
pub(in crate::lsp) struct Replaced(FxHashMap<String, Learned>);

impl Replaced {
    /// Notes a result that changes the text. To one that finds that change made, it gives back the
    /// old deadlines and the other specs that it reached.
    pub(super) fn recall(&mut self, now: &mut Learned) {
        if !now.edits.is_empty() {
            self.0.insert(now.spec.clone(), now.clone());
        } else if let Some(then) = self.0.get(&now.spec).filter(|it| it.formula == now.formula) {
            for (window, old) in now.windows.iter_mut().zip(&then.windows) {
                (window.label, window.deadline) = (old.label.clone(), old.deadline);
            }
            now.shared = then.shared.clone();
        }
    }
}
