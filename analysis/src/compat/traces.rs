//! Reading a trace file with a flag that says what for.

use std::sync::Arc;

use twtl_syntax::Problem;
use twtl_syntax::trace::Recording;

use crate::diagnostics::TraceFile;
use crate::mission::Mission;
use crate::spec::Spec;

#[doc(hidden)]
impl TraceFile {
    pub fn read_for(
        &self,
        mission: &Mission,
        spec: &Spec,
        is_for_learning: bool,
    ) -> Result<Arc<Recording>, Vec<Problem>> {
        let recording = self.recording(mission.trace_request(spec));
        let errors = Self::faults(&recording, spec, is_for_learning);
        if errors.is_empty() { Ok(recording) } else { Err(errors) }
    }

    pub fn faults(recording: &Recording, spec: &Spec, is_for_learning: bool) -> Vec<Problem> {
        let errors = if is_for_learning { Self::learning_errors } else { Self::errors };
        errors(recording, spec)
    }
}
