//! The files that a mission's `model` and `traces` items name, as a check needs them.

use std::sync::Arc;

use twtl_analysis::{Inputs, Mission, Origin, Unreadable};

use crate::files::FileError;
use crate::project::Source;

type Loaded<F> = Result<Arc<F>, FileError>;

/// `F` is a [`Source`], or an adapter's own kind of file that holds one.
pub(crate) struct Referenced<F> {
    pub(crate) model: Option<Loaded<F>>,
    pub(crate) traces: Vec<Loaded<F>>,
}

impl<F: AsRef<Source>> Referenced<F> {
    pub(crate) fn load(
        mission: &Mission,
        read: impl Fn(&str) -> Loaded<F>,
        read_log: impl Fn(&str) -> Loaded<F>,
    ) -> Self {
        Self {
            model: mission.model().map(|model| read(&model.path)),
            traces: mission.traces().iter().map(|traces| read_log(&traces.path)).collect(),
        }
    }

    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        self.versions().eq(other.versions())
    }

    fn versions(&self) -> impl Iterator<Item = Result<*const F, &FileError>> {
        self.model.iter().chain(&self.traces).map(|file| file.as_ref().map(Arc::as_ptr))
    }

    pub(crate) fn of(&self, origin: Origin) -> Option<&Arc<F>> {
        match origin {
            Origin::Mission => None,
            Origin::Model => self.model.as_ref()?.as_ref().ok(),
            Origin::Traces(index) => self.traces.get(index)?.as_ref().ok(),
        }
    }

    pub(crate) fn inputs(&self) -> Inputs {
        Inputs {
            model: self.model.as_ref().map(|file| parsed(file, Source::model)),
            traces: self.traces.iter().map(|file| parsed(file, Source::traces)).collect(),
        }
    }
}

fn parsed<F: AsRef<Source>, T: Clone>(
    file: &Loaded<F>,
    parse: fn(&Source) -> &T,
) -> Result<T, Unreadable> {
    match file {
        Ok(file) => Ok(parse((**file).as_ref()).clone()),
        Err(error) => Err(Unreadable { cause: error.to_string(), past_limit: error.is_limit() }),
    }
}

impl<F> Default for Referenced<F> {
    fn default() -> Self {
        Self { model: None, traces: Vec::new() }
    }
}

impl<F> Clone for Referenced<F> {
    fn clone(&self) -> Self {
        Self { model: self.model.clone(), traces: self.traces.clone() }
    }
}
