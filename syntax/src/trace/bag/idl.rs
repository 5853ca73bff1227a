//! `ros2idl`: the part of OMG IDL that ROS 2 writes, which a bag has for types without a `.msg` file.

use std::iter::Peekable;

use logos::Logos;
use rustc_hash::FxHashMap;

use super::schema::{Definitions, Field, Length, qualified};
use crate::data::MAX_NESTING;
use crate::problem::cite;

#[derive(Logos)]
#[logos(skip r"\s+")]
#[logos(skip(r"(//|#|===|IDL:)[^\n]*", allow_greedy = true, priority = 3))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
enum Token {
    #[regex(r#"[A-Za-z0-9_:]+|"([^"\\]|\\.)*"|'([^'\\]|\\.)'"#)]
    Word,
}

/// The error is a clause about the text.
pub(super) fn definitions(text: &str) -> Result<Definitions, String> {
    // What is no word is a single sign, such as `{`.
    let tokens = Token::lexer(text).spanned().map(|(_, span)| &text[span]).peekable();
    let mut parser = Parser { tokens, package: "", aliases: FxHashMap::default(), last: "" };
    let unreadable = |parser: &Parser<_>| format!("cannot be read at {}", cite(parser.last));
    parser.definitions().ok_or_else(|| unreadable(&parser))
}

struct Parser<'a, I: Iterator<Item = &'a str>> {
    tokens: Peekable<I>,
    /// The outermost module.
    package: &'a str,
    aliases: FxHashMap<String, Field>,
    last: &'a str,
}

impl<'a, I: Iterator<Item = &'a str>> Parser<'a, I> {
    fn definitions(&mut self) -> Option<Definitions> {
        let (mut definitions, mut depth) = (Definitions::default(), 0_usize);
        while let Some(token) = self.next() {
            match token {
                "module" => {
                    let name = self.next()?;
                    self.package = if depth == 0 { name } else { self.package };
                }
                "{" => depth += 1,
                "}" => depth = depth.checked_sub(1)?,
                ";" => {}
                "const" => while self.next()? != ";" {},
                "typedef" => {
                    let alias = self.field()?;
                    self.aliases.insert(alias.name.clone(), alias);
                }
                "struct" => {
                    let (name, mut fields) = (qualified(self.next()?, self.package), Vec::new());
                    self.expect("{")?;
                    while !self.eat("}") {
                        fields.push(self.field()?);
                    }
                    definitions.insert(name, fields);
                }
                _ => return None,
            }
        }
        Some(definitions)
    }

    /// Such as `sequence<double, 3> ranges;` or `double covariance[9];`.
    fn field(&mut self) -> Option<Field> {
        let (mut first, mut sequences) = (self.next()?, 0);
        while first == "sequence" {
            self.expect("<")?;
            (first, sequences) = (self.next()?, sequences + 1);
        }
        let (element, mut lengths) = match self.aliases.get(first) {
            Some(alias) => (alias.element.clone(), alias.lengths.clone()),
            None => (self.element(first)?, Vec::new()),
        };
        // Bounds do not change the layout.
        for _ in 0..sequences + usize::from(self.eat("<")) {
            while self.next()? != ">" {}
        }
        lengths.extend(std::iter::repeat_n(Length::Variable, sequences));
        let (name, innermost) = (self.next()?.into(), lengths.len());
        while lengths.len() <= MAX_NESTING && self.eat("[") {
            lengths.insert(innermost, Length::Fixed(self.next()?.parse().ok()?));
            self.expect("]")?;
        }
        self.expect(";").filter(|()| lengths.len() <= MAX_NESTING)?;
        Some(Field { name, element, lengths })
    }

    fn element(&mut self, first: &'a str) -> Option<String> {
        let (sign, first) = if first == "unsigned" { ("u", self.next()?) } else { ("", first) };
        let name = match first {
            "boolean" => "bool",
            "octet" => "uint8",
            "float" => "float32",
            "double" => "float64",
            "short" => "int16",
            "long" if self.eat("long") => "int64",
            "long" => "int32",
            name => name,
        };
        Some(qualified(&format!("{sign}{name}"), self.package))
    }

    /// The next token that is no part of an annotation such as `@default (value=1)`.
    fn next(&mut self) -> Option<&'a str> {
        while self.eat("@") {
            self.tokens.next();
            let mut depth = usize::from(self.eat("("));
            while depth > 0 {
                let token = self.tokens.next()?;
                depth = depth + usize::from(token == "(") - usize::from(token == ")");
            }
        }
        self.last = self.tokens.next()?;
        Some(self.last)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.tokens.next_if(|&next| next == token).is_some()
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        (self.next()? == token).then_some(())
    }
}
