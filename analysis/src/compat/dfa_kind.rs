//! Choosing an automaton with a flag that says whether it is the relaxed one.

use crate::spec::DfaKind;

#[doc(hidden)]
impl From<bool> for DfaKind {
    fn from(relaxed: bool) -> Self {
        if relaxed { Self::Relaxed } else { Self::Written }
    }
}
