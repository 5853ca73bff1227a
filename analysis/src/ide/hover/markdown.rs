//! A description as one piece of Markdown.

use std::sync::Arc;

use twtl_syntax::{TextRange, TextSize};

use super::Description;
use crate::budget::{Budget, Undecided};
use crate::cache::Cache;
use crate::mission::Mission;
use crate::model::Model;
use crate::spec::Automaton;
use crate::wording::Phrase;

/// A [`Description`], written as Markdown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hover {
    /// The text that it is about.
    pub range: TextRange,
    /// The user's text in it stands in code spans.
    pub markdown: String,
    /// As in [`Description::automaton`].
    pub automaton: Option<Arc<Automaton>>,
}

impl Description {
    /// The summary, then a list of the facts. `write` is [`Phrase::markdown`] or [`Phrase::plain`].
    pub fn text(&self, write: impl Fn(&Phrase) -> String) -> String {
        let list: String = self.facts.iter().map(|fact| format!("\n- {}", write(fact))).collect();
        format!("{}{}{list}", write(&self.summary), if list.is_empty() { "" } else { "\n" })
    }
}

impl Mission {
    /// [`Mission::describe`], for callers that want Markdown.
    pub fn hover(
        &self,
        offset: TextSize,
        model: Option<&Model>,
        cache: &Cache,
        budget: &Budget,
    ) -> Result<Option<Hover>, Undecided> {
        Ok(self.describe(offset, model, cache, budget)?.map(|description| Hover {
            range: description.range,
            markdown: description.text(Phrase::markdown),
            automaton: description.automaton,
        }))
    }
}
