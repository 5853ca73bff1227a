//! The tree of a mission, with all of today's syntax. Accessors are empty where the text is; in an
//! item without errors, only the parts that the language makes optional can be.
//!
//! Its enums are exhaustive, so that new syntax fails to compile wherever it needs thought. They
//! grow with the language, so this module is for the crates of twtl-lsp and no stable API.

mod column;
mod comparison;
mod declarations;
mod expr;
mod item;
mod kind;

pub use column::*;
pub use comparison::*;
pub use declarations::*;
pub use expr::*;
pub use item::*;
pub use kind::{Language, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};

pub use super::misreadings::{Misreading, MisreadingKind, misreadings};

/// Declares typed wrappers, each for the node kind of the same name.
macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(pub(in crate::mission) SyntaxNode);

        impl $name {
            /// The node as this type, if it is of this kind.
            pub fn cast(node: SyntaxNode) -> Option<Self> {
                (node.kind() == SyntaxKind::$name).then(|| Self(node))
            }

            /// The untyped node.
            pub fn syntax(&self) -> &SyntaxNode {
                &self.0
            }

            /// Without the spaces and comments around it.
            pub fn range(&self) -> TextRange {
                self.0.text_range()
            }
        }
    )*};
}

/// Declares an enum of wrappers.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident($node:ident),)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant($node),)*
        }

        impl $name {
            /// The node as this type, if it is of one of these kinds.
            pub fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$node => Some(Self::$variant($node(node))),)*
                    _ => None,
                }
            }

            /// The untyped node.
            pub fn syntax(&self) -> &SyntaxNode {
                match self {
                    $(Self::$variant(node) => node.syntax(),)*
                }
            }

            /// Without the spaces and comments around it.
            pub fn range(&self) -> TextRange {
                self.syntax().text_range()
            }
        }
    };
}

use {choice, nodes};

fn child<T>(node: &SyntaxNode, cast: fn(SyntaxNode) -> Option<T>) -> Option<T> {
    node.children().find_map(cast)
}

fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens().filter_map(|child| child.into_token())
}

fn token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    tokens(node).find(|token| token.kind() == kind)
}

/// The value of a node that is one name or path token.
fn value(node: &SyntaxNode) -> String {
    let value = |token: SyntaxToken| super::names::value(token.kind(), token.text()).into_owned();
    node.first_token().map(value).unwrap_or_default()
}

/// What a token in quotes says.
pub fn text_of(token: &SyntaxToken) -> Option<String> {
    let text = || super::names::value(token.kind(), token.text()).into_owned();
    (token.kind() == SyntaxKind::Quoted).then(text)
}

fn is_quoted(node: &SyntaxNode) -> bool {
    tokens(node).any(|token| matches!(token.kind(), SyntaxKind::Quoted | SyntaxKind::Unterminated))
}
