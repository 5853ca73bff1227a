//! Mission files: a lossless tree, a typed view of it, and errors.
//!
//! Parsing never fails. Every text gives a tree that prints back byte for byte, and an error
//! stays inside its item.

mod chance;
mod errors;
mod grammar;
mod misreadings;
mod names;
mod parser;
mod quantity;
#[cfg(test)]
pub(crate) mod tests;
#[doc(hidden)]
pub mod tree;

use rowan::GreenNode;

pub(crate) use chance::fraction;
pub use chance::{Chance, ChanceError};
pub use errors::{ErrorKind, Fix, SyntaxError, TextEdit};
pub use names::{is_identifier, quote, write_name};
pub use quantity::{Decimal, Quantity, QuantityError, Time};
pub use tree::DefinitionKind;

#[doc(hidden)]
pub use crate::compat::mission::{
    KEYWORDS, MissionLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken, ast,
};

use crate::word::Word;
use parser::Parser;

/// How deep `(`, `[` and `!` may nest.
pub const MAX_NESTING: usize = 256;
/// The largest duration, window bound or repeat count.
pub const MAX_NUMBER: u64 = 1_000_000_000;

/// A tree and its errors. Unlike the nodes it hands out, it can cross threads.
#[derive(Clone, Debug)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
}

impl Parse {
    /// The root of the tree, which the editor queries of `twtl_analysis` take.
    pub fn tree(&self) -> tree::File {
        tree::File(tree::SyntaxNode::new_root(self.green.clone()))
    }

    /// In source order; at most one of each kind per item, since later ones tend to be echoes.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }
}

/// Parses a mission file.
pub fn parse(text: &str) -> Parse {
    Parser::parse(text, grammar::items::file)
}

/// Parses text that must be exactly one formula. The tree is that of a file with a bare formula.
pub fn parse_formula(text: &str) -> Parse {
    Parser::parse(text, grammar::items::only_formula)
}

/// Parses text that must be exactly one word. Blank text is the empty word.
pub fn parse_word(text: &str) -> Result<Word, SyntaxError> {
    let mut parser = Parser::new(text);
    let word = grammar::words::only_word(&mut parser);
    parser.into_first_error().map_or(Ok(word), Err)
}
