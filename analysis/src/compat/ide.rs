//! The editor queries, on the frozen view of a mission's tree.

use twtl_syntax::mission::{Fix, TextEdit, ast};
use twtl_syntax::word::Word;
use twtl_syntax::{TextRange, TextSize, model};

pub use crate::ide::Target as Place;
use crate::ide::{Completion, Entry, Fold, Highlight, ModelHover, SharedName, mission};
use crate::model::Model;
use crate::spec::NewExample;

/// Declares each query with an `ast::File` before its other parameters.
macro_rules! on_released_file {
    ($($name:ident($($parameter:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[doc(hidden)]
        pub fn $name(file: &ast::File, $($parameter: $type),*) -> $result {
            mission::$name(&file.tree(), $($parameter),*)
        }
    )*};
}

on_released_file! {
    add_example(spec: &str, word: &Word) -> Option<TextEdit>;
    definition(model: Option<&model::Model>, offset: TextSize) -> Vec<Place>;
    definition_name_at(offset: TextSize) -> Option<(TextRange, String)>;
    extract_let(selection: TextRange) -> Option<Fix>;
    folds() -> Vec<Fold>;
    highlights() -> Vec<Highlight>;
    hover_from_model(model: &model::Model, offset: TextSize) -> Option<ModelHover>;
    inline_let(offset: TextSize) -> Option<Fix>;
    links() -> Vec<(TextRange, String)>;
    outline() -> Vec<Entry>;
    prepare_rename(model: Option<&model::Model>, offset: TextSize) -> Result<TextRange, String>;
    references(model: Option<&model::Model>, offset: TextSize) -> Vec<Place>;
    refuse_model_signal(model: &Model, offset: TextSize) -> Result<(), String>;
    rename(model: Option<&model::Model>, offset: TextSize, name: &str) -> Result<Vec<TextEdit>, String>;
    selection_ranges(offset: TextSize) -> Vec<TextRange>;
    wished_labels() -> Vec<String>;
}

#[doc(hidden)]
pub fn complete(
    file: &ast::File,
    model: Option<&model::Model>,
    codes: &[&str],
    offset: TextSize,
) -> Option<Completion> {
    complete_with(file, model, &[], codes, offset)
}

#[doc(hidden)]
pub fn complete_with(
    file: &ast::File,
    model: Option<&model::Model>,
    names: &[(String, String)],
    codes: &[&str],
    offset: TextSize,
) -> Option<Completion> {
    mission::complete(&file.tree(), model, names, codes, offset)
}

#[doc(hidden)]
impl SharedName {
    pub fn in_mission(file: &ast::File, model: &Model, offset: TextSize) -> Option<Self> {
        Self::at_use(&file.tree(), model, offset)
    }

    pub fn rename_in_mission(
        &self,
        file: &ast::File,
        model: &Model,
        traces: &[(&str, &str)],
        given: &str,
    ) -> Result<Vec<TextEdit>, String> {
        self.rename_uses(&file.tree(), model, traces, given)
    }
}

#[doc(hidden)]
impl NewExample {
    pub fn insertion(examples: &[Self], file: &ast::File, spec: &str) -> Option<TextEdit> {
        Self::edit_adding(examples, &file.tree(), spec)
    }
}
