//! The editor queries, on the frozen view of a mission's tree and on a model that is written out.

use twtl_syntax::mission::{Fix, TextEdit, ast};
use twtl_syntax::word::Word;
use twtl_syntax::{TextRange, TextSize, model};

pub use crate::ide::Target as Place;
use crate::ide::{
    Completion, Entry, Fold, Highlight, Mention, ModelHover, SharedName, mission, model_file,
};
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
    definition_name_at(offset: TextSize) -> Option<(TextRange, String)>;
    extract_let(selection: TextRange) -> Option<Fix>;
    folds() -> Vec<Fold>;
    highlights() -> Vec<Highlight>;
    inline_let(offset: TextSize) -> Option<Fix>;
    links() -> Vec<(TextRange, String)>;
    outline() -> Vec<Entry>;
    refuse_model_signal(model: &Model, offset: TextSize) -> Result<(), String>;
    selection_ranges(offset: TextSize) -> Vec<TextRange>;
    wished_labels() -> Vec<String>;
}

/// Declares each query with an `ast::File` and perhaps a model before its other parameters.
macro_rules! on_released_file_and_model {
    ($($name:ident($($parameter:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[doc(hidden)]
        pub fn $name(
            file: &ast::File,
            model: Option<&model::Model>,
            $($parameter: $type),*
        ) -> $result {
            mission::$name(&file.tree(), model.map(indexed).as_ref(), $($parameter),*)
        }
    )*};
}

on_released_file_and_model! {
    definition(offset: TextSize) -> Vec<Place>;
    prepare_rename(offset: TextSize) -> Result<TextRange, String>;
    references(offset: TextSize) -> Vec<Place>;
    rename(offset: TextSize, name: &str) -> Result<Vec<TextEdit>, String>;
}

fn indexed(model: &model::Model) -> Model {
    Model::of(model::ModelFile::from_written_out(model))
}

#[doc(hidden)]
pub fn hover_from_model(
    file: &ast::File,
    model: &model::Model,
    offset: TextSize,
) -> Option<ModelHover> {
    mission::hover_from_model(&file.tree(), &indexed(model), offset)
}

#[doc(hidden)]
pub fn model_definition(model: &model::Model, offset: TextSize) -> Option<TextRange> {
    model_file::definition(&indexed(model), offset)
}

#[doc(hidden)]
pub fn model_references(model: &model::Model, offset: TextSize) -> Vec<Mention> {
    model_file::references(&indexed(model), offset)
}

#[doc(hidden)]
pub fn model_hover(model: &model::Model, offset: TextSize) -> Option<ModelHover> {
    model_file::hover(&indexed(model), offset, &[])
}

#[doc(hidden)]
pub fn model_outline(model: &model::Model) -> Vec<Entry> {
    model_file::outline(&indexed(model))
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
    mission::complete(&file.tree(), model.map(indexed).as_ref(), names, codes, offset)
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
