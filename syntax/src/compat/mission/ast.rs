//! A typed view of the syntax of release 0.1.0. Accessors are empty where the text is; in an item
//! without errors, only the parts that the language makes optional can be.
//!
//! It has no types for `while`, named numbers, `step`, `label` or cells. An item that uses them
//! reads as one with errors, and a formula that does is no [`Expr`]. `twtl_analysis::Mission` reads
//! the whole language.

use rowan::{TextRange, TextSize};

use super::{SyntaxKind, SyntaxNode, reread, uses_later_syntax};
use crate::mission::tree;
pub use crate::mission::tree::{DefinitionKind, MAIN, Number, Operator};
use crate::word::Word;

#[doc(hidden)]
impl Operator {
    /// The operator that a token of this kind spells.
    pub fn from_kind(kind: SyntaxKind) -> Option<Self> {
        kind.in_tree().operator()
    }
}

/// What every wrapper has, given its `syntax`.
macro_rules! wrapper_methods {
    ($name:ident) => {
        impl $name {
            /// Without the spaces and comments around it.
            pub fn range(&self) -> TextRange {
                self.syntax().text_range()
            }

            /// The same node, with all of today's syntax.
            #[doc(hidden)]
            pub fn tree(&self) -> tree::$name {
                tree::$name::cast(reread(self.syntax())).expect("both views have this kind")
            }
        }
    };
}

/// Declares wrappers, each for the node kind of the same name.
macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(pub(super) SyntaxNode);

        impl $name {
            /// The node as this type, if it is of this kind.
            pub fn cast(node: SyntaxNode) -> Option<Self> {
                (node.kind() == SyntaxKind::$name && is_shown(&node)).then(|| Self(node))
            }

            /// The untyped node.
            pub fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }

        wrapper_methods!($name);
    )*};
}

/// Declares an enum of wrappers.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident($node:ident),)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $(#[doc = concat!("A [`", stringify!($node), "`].")] $variant($node),)*
        }

        impl $name {
            /// The node as this type, if it is of one of these kinds.
            pub fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$node => $node::cast(node).map(Self::$variant),)*
                    _ => None,
                }
            }

            /// The untyped node.
            pub fn syntax(&self) -> &SyntaxNode {
                match self {
                    $(Self::$variant(node) => node.syntax(),)*
                }
            }
        }

        wrapper_methods!($name);
    };
}

/// Declares accessors that hand on what the tree's accessor of the same name gives: a plain
/// value, an optional node, or several nodes.
macro_rules! accessors {
    ($($name:ident { $($(#[$doc:meta])* $shape:ident $method:ident: $result:ty,)* })*) => {$(
        impl $name {
            $(accessors!(@$shape $(#[$doc])* $method $result);)*
        }
    )*};
    (@value $(#[$doc:meta])* $method:ident $result:ty) => {
        $(#[$doc])*
        pub fn $method(&self) -> $result {
            self.tree().$method()
        }
    };
    (@node $(#[$doc:meta])* $method:ident $result:ty) => {
        $(#[$doc])*
        pub fn $method(&self) -> Option<$result> {
            <$result>::cast(reread(self.tree().$method()?.syntax()))
        }
    };
    (@nodes $(#[$doc:meta])* $method:ident $result:ty) => {
        $(#[$doc])*
        pub fn $method(&self) -> impl Iterator<Item = $result> + use<> {
            self.tree().$method().filter_map(|node| <$result>::cast(reread(node.syntax())))
        }
    };
    (@number $(#[$doc:meta])* $method:ident $result:ty) => {
        $(#[$doc])*
        pub fn $method(&self) -> Option<$result> {
            self.tree().$method()?.literal()
        }
    };
}

macro_rules! item_methods {
    ($($name:ident),*) => {$(
        impl $name {
            /// Whether a syntax or limit error lies in this item, or syntax that this view lacks.
            pub fn has_errors(&self) -> bool {
                let item = self.tree();
                item.has_errors() || uses_later_syntax(item.syntax())
            }

            /// The codes of `// twtl: allow(…)` in the comment lines directly above, with their places.
            pub fn allowed_codes(&self) -> Vec<(String, TextRange)> {
                self.tree().allowed_codes()
            }
        }
    )*};
}

/// A formula is shown whole or not at all: without one of its parts it would mean something else.
fn is_shown(node: &SyntaxNode) -> bool {
    tree::Expr::cast(reread(node)).is_none_or(|expr| !uses_later_syntax(expr.syntax()))
}

nodes! {
    /// A whole mission file.
    File,
    /// `model "path" from STATE with waiting`.
    Model,
    /// `props A, B`.
    Props,
    /// `let`, `spec` or `assert`, or a bare formula.
    Definition,
    /// `accept name: word` or `reject name: word`.
    Example,
    /// `traces name "path"`.
    Traces,
    /// A name outside a formula.
    Name,
    /// A quoted path.
    Path,
    /// A proposition or, if unquoted and defined in the file, a reference to a definition.
    NameExpr,
    /// `true` or `false`.
    Constant,
    /// `!f`.
    Not,
    /// `H^d p`.
    Hold,
    /// `[f]^[a, b]`.
    Window,
    /// `(f)`.
    Paren,
    /// Two or more operands joined by one operator. `=>` groups to the right.
    Chain,
}

choice! {
    /// What a file is made of.
    Item {
        Model(Model),
        Props(Props),
        Definition(Definition),
        Example(Example),
        Traces(Traces),
    }
}

choice! {
    /// A formula.
    Expr {
        Name(NameExpr),
        Constant(Constant),
        Not(Not),
        Hold(Hold),
        Window(Window),
        Paren(Paren),
        Chain(Chain),
    }
}

item_methods!(Item, Model, Props, Definition, Example, Traces);

accessors! {
    File {
        /// Broken items too. Text that is no item of these kinds is left out.
        nodes items: Item,
        /// The items that define a formula.
        nodes definitions: Definition,
        /// The first `model` item.
        node model: Model,
    }
    Item {
        /// Where the item starts if the comment lines directly above it are counted.
        value start_with_comments: TextSize,
    }
    Model {
        /// Of the model's file.
        node path: Path,
        /// The state after `from`.
        node from: Name,
        /// Whether it says `with waiting`.
        value waiting: bool,
    }
    Props {
        /// The propositions that it declares.
        nodes names: Name,
    }
    Definition {
        /// Which keyword it has.
        value kind: DefinitionKind,
        /// Whether it is a formula without keyword and name.
        value is_bare: bool,
        /// The name as written, which a bare formula lacks.
        node name: Name,
        /// The name that other items use: `main` for a bare formula.
        value name_text: Option<String>,
        /// The name's range, or the whole item's if it has no name.
        value name_range: TextRange,
        /// The formula.
        node expr: Expr,
    }
    Example {
        /// `accept`, as opposed to `reject`.
        value is_accept: bool,
        /// The definition that it tests.
        node spec: Name,
        /// The word, unless it has errors.
        value word: Option<Word>,
        /// Where the word is written.
        value word_range: Option<TextRange>,
        /// Every proposition written in the word.
        nodes propositions: Name,
    }
    Traces {
        /// The definition that learns from the file.
        node spec: Name,
        /// Of the trace file.
        node path: Path,
    }
    Name {
        /// Without quotes and escapes.
        value text: String,
        /// Whether it is written in quotes.
        value is_quoted: bool,
    }
    Path {
        /// Without quotes and escapes.
        value text: String,
        /// The range between the quotes.
        value inner_range: TextRange,
    }
    NameExpr {
        /// Without quotes and escapes.
        value text: String,
        /// A quoted name is always a proposition.
        value is_quoted: bool,
    }
    Constant {
        /// Whether it is `true`.
        value value: bool,
    }
    Not {
        /// What is negated.
        node operand: Expr,
    }
    Hold {
        /// The `d` of `H^d p`.
        number duration: Number,
        /// The `p` of `H^d p`.
        node operand: Expr,
    }
    Window {
        /// The task in its brackets.
        node body: Expr,
        /// The `a` of `^[a, b]`.
        number lower: Number,
        /// The `b` of `^[a, b]`: the deadline.
        number upper: Number,
        /// Where `^[a, b]` is written.
        value interval_range: Option<TextRange>,
    }
    Paren {
        /// What stands between the parentheses.
        node inner: Expr,
    }
    Chain {
        /// What joins the operands.
        value operator: Operator,
        /// From left to right.
        nodes operands: Expr,
    }
}

impl Example {
    /// Where the set of `step` is written, with its repeat count.
    pub fn step_range(&self, step: u64) -> Option<TextRange> {
        self.tree().step_range(step)
    }
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn without_parens(&self) -> Expr {
        Self::cast(reread(self.tree().without_parens().syntax())).unwrap_or_else(|| self.clone())
    }
}

impl Chain {
    /// Where each operator is written.
    pub fn operator_ranges(&self) -> impl Iterator<Item = TextRange> + use<> {
        self.tree().operator_ranges()
    }
}
