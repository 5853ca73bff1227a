//! Progress reports for commands, which the user can cancel.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::*;
use twtl_analysis::Budget;

use super::lock;
use super::session::Session;

/// The budgets of the running commands, by their progress tokens.
#[derive(Default)]
pub(super) struct Running {
    budgets: Mutex<FxHashMap<ProgressToken, Budget>>,
    tokens_made: AtomicU64,
}

impl Running {
    pub(super) fn cancel(&self, token: &ProgressToken) {
        lock(&self.budgets).get(token).inspect(|budget| budget.cancel());
    }
}

/// Shows as under way until it is dropped.
pub(super) struct ProgressReports {
    /// Empty until the client has agreed to a token.
    report: Arc<OnceLock<Report>>,
    percentage: u32,
}

struct Report {
    session: Arc<Session>,
    token: ProgressToken,
}

impl ProgressReports {
    /// Reports on the token that came with the request, or else on a new one.
    pub(super) fn begin(
        session: &Arc<Session>,
        given: Option<ProgressToken>,
        title: String,
        budget: &Budget,
    ) -> Self {
        let report = Arc::new(OnceLock::new());
        let (slot, reporter, budget) = (report.clone(), session.clone(), budget.clone());
        let begin = move |token| drop(slot.set(Report::begin(&reporter, token, title, &budget)));
        if let Some(token) = given {
            begin(token);
        } else if session.flags().progress {
            let number = session.running.tokens_made.fetch_add(1, Ordering::Relaxed);
            let token = ProgressToken::String(format!("twtl/{number}"));
            let params = WorkDoneProgressCreateParams { token: token.clone() };
            session.ask::<request::WorkDoneProgressCreate>(params, |reply| {
                if reply.is_some() {
                    begin(token);
                }
            });
        }
        Self { report, percentage: 0 }
    }

    /// `share` of the work is done, from 0 to 1.
    pub(super) fn advance(&mut self, share: f64) {
        let percentage = (share * 100.0) as u32;
        if let Some(report) = self.report.get().filter(|_| percentage > self.percentage) {
            self.percentage = percentage;
            let update =
                WorkDoneProgressReport { percentage: Some(percentage), ..Default::default() };
            report.send(WorkDoneProgress::Report(update));
        }
    }
}

impl Report {
    fn begin(session: &Arc<Session>, token: ProgressToken, title: String, budget: &Budget) -> Self {
        lock(&session.running.budgets).insert(token.clone(), budget.clone());
        let report = Self { session: session.clone(), token };
        let begin = WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
        report.send(WorkDoneProgress::Begin(begin));
        report
    }

    fn send(&self, progress: WorkDoneProgress) {
        let value = ProgressParamsValue::WorkDone(progress);
        let params = ProgressParams { token: self.token.clone(), value };
        self.session.outbox.notify::<notification::Progress>(params);
    }
}

impl Drop for Report {
    fn drop(&mut self) {
        lock(&self.session.running.budgets).remove(&self.token);
        self.send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
    }
}
