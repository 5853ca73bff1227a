//! Numbers are names too, so a table without a header would read as steps on which `0` and `1`
//! hold, and nothing else. This tells the two apart.

use super::Request;
use super::table::{is_clear_truth, is_value, truth};

pub(super) struct Matrix<'r> {
    request: Option<&'r Request>,
    /// For each column, whether it holds truth values only. Empty once the rows differ in length.
    truth_columns: Option<Vec<bool>>,
    all_truths: bool,
    all_values: bool,
    has_false: bool,
}

impl<'r> Matrix<'r> {
    pub(super) fn new(request: Option<&'r Request>) -> Self {
        Self { request, truth_columns: None, all_truths: true, all_values: true, has_false: false }
    }

    /// Takes the names of one step. `false` means that the steps are no table.
    pub(super) fn add<'a>(&mut self, cells: impl Iterator<Item = &'a str>) -> bool {
        let mut truths = Vec::new();
        for cell in cells {
            if self.request.is_some_and(|request| request.reads(cell)) {
                return false;
            }
            let value = truth(cell).filter(|_| is_clear_truth(cell));
            self.has_false |= value == Some(false);
            self.all_truths &= value.is_some();
            self.all_values &= is_value(cell);
            truths.push(value.is_some());
        }
        let columns = self.truth_columns.get_or_insert_with(|| truths.clone());
        columns.truncate(if columns.len() == truths.len() { usize::MAX } else { 0 });
        columns.iter_mut().zip(&truths).for_each(|(all, this)| *all &= this);
        !truths.is_empty() && (self.all_truths || columns.contains(&true))
    }

    /// Call this if [`Matrix::add`] accepted every step.
    pub(super) fn is_table(&self) -> bool {
        let Some(columns) = &self.truth_columns else { return false };
        match self.request {
            None => self.all_truths && self.has_false,
            Some(request) if request.reads("0") || request.reads("1") => false,
            // The spec reads numbered places, and the run may well have stayed in the first.
            Some(request) if request.reads_number() => self.all_truths && self.has_false,
            Some(_) => self.has_false || self.all_values && !columns.is_empty(),
        }
    }
}
