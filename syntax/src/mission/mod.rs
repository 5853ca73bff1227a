//! Mission files: a lossless tree, a typed view of it, and errors.
//!
//! Parsing never fails. Every text gives a tree that prints back byte for byte, and an error
//! stays inside its item.

pub mod ast;
mod dialects;
mod error;
mod formulas;
mod items;
mod kind;
mod lexer;
mod names;
mod parser;
#[cfg(test)]
pub(crate) mod tests;
mod words;

use rowan::GreenNode;

pub use error::{ErrorKind, Fix, SyntaxError, TextEdit};
pub use kind::{MissionLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use names::{is_identifier, quote, write_name};

use crate::word::Word;
use parser::Parser;

/// How deep `(`, `[` and `!` may nest.
pub const MAX_NESTING: usize = 256;
/// The largest duration, window bound or repeat count.
pub const MAX_NUMBER: u64 = 1_000_000_000;
/// The words that can start an item.
pub const KEYWORDS: [&str; 8] =
    ["model", "props", "let", "spec", "assert", "accept", "reject", "traces"];

/// A tree and its errors. Unlike the nodes it hands out, it can cross threads.
#[derive(Clone, Debug)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
}

impl Parse {
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn file(&self) -> ast::File {
        ast::File(self.syntax())
    }

    /// In source order; at most one of each kind per item, since later ones tend to be echoes.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }
}

/// Parses a mission file.
pub fn parse(text: &str) -> Parse {
    let mut parser = Parser::new(text, true);
    items::file(&mut parser);
    parser.into_parse()
}

/// Parses text that must be exactly one formula. The tree is that of a file with a bare formula.
pub fn parse_formula(text: &str) -> Parse {
    let mut parser = Parser::new(text, true);
    items::only_formula(&mut parser);
    parser.into_parse()
}

/// Parses text that must be exactly one word. Blank text is the empty word.
pub fn parse_word(text: &str) -> Result<Word, SyntaxError> {
    let mut parser = Parser::new(text, false);
    let word = words::only_word(&mut parser);
    parser.into_first_error().map_or(Ok(word), Err)
}
