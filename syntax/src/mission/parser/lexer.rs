//! Text to tokens. Every byte lands in exactly one token.

use logos::{Lexer, Logos};
use rowan::{TextRange, TextSize};

use crate::mission::names::{continues_identifier, is_curly_quote, starts_identifier};
use crate::mission::tree::SyntaxKind;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
}

#[derive(Logos)]
enum Lexeme {
    #[regex(r"[\s\u{feff}\u{200b}\u{2060}--\r\n]+", |_| SyntaxKind::Whitespace)]
    #[regex(r"\r\n|\r|\n", |_| SyntaxKind::Newline)]
    #[regex(r"//|#", comment)]
    #[regex(r#"["“”„]"#, quoted)]
    #[regex(r"[0-9]+", |lexer| number(lexer, SyntaxKind::Number))]
    #[regex(r"-[0-9]+|-?[0-9]+\.[0-9]+", |lexer| number(lexer, SyntaxKind::Decimal))]
    #[token("⊤", |_| SyntaxKind::True)]
    #[token("⊥", |_| SyntaxKind::False)]
    #[regex(r"[!~¬]", |_| SyntaxKind::Bang)]
    #[regex(r"[*.·]", |_| SyntaxKind::Star)]
    #[regex(r"&&?|∧", |_| SyntaxKind::Amp)]
    #[regex(r"\|\|?|∨", |_| SyntaxKind::Pipe)]
    #[regex(r"=>|->|⇒", |_| SyntaxKind::Arrow)]
    #[token("^", |_| SyntaxKind::Caret)]
    #[token(",", |_| SyntaxKind::Comma)]
    #[token(":", |_| SyntaxKind::Colon)]
    #[token("=", |_| SyntaxKind::Equals)]
    #[regex(r"[<>]=?|[=!]=|[≤≥≠]", |_| SyntaxKind::Relation)]
    #[token("(", |_| SyntaxKind::LParen)]
    #[token(")", |_| SyntaxKind::RParen)]
    #[token("[", |_| SyntaxKind::LBracket)]
    #[token("]", |_| SyntaxKind::RBracket)]
    #[token("{", |_| SyntaxKind::LBrace)]
    #[token("}", |_| SyntaxKind::RBrace)]
    // Other dialects' tokens are kept whole so that an error can name them.
    #[regex(r"<=>|<->|<>|==>|-->|/\*", |_| SyntaxKind::Unknown)]
    #[regex(r"'[^'\r\n]*'|‘[^‘’\r\n]*’", |_| SyntaxKind::Unknown)]
    #[regex(r"[^\r\n]", identifier, priority = 0)]
    Token(SyntaxKind),
}

fn bump_while(lexer: &mut Lexer<Lexeme>, keep: impl Fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !keep(c)).unwrap_or(rest.len()));
}

fn is_in_line(c: char) -> bool {
    !matches!(c, '\r' | '\n')
}

fn comment(lexer: &mut Lexer<Lexeme>) -> SyntaxKind {
    bump_while(lexer, is_in_line);
    SyntaxKind::Comment
}

/// Takes an exponent too, but not after a `^`: `H^2E1` holds `E1`.
fn number(lexer: &mut Lexer<Lexeme>, plain: SyntaxKind) -> SyntaxKind {
    let rest = lexer.remainder();
    let Some(signed) = rest.strip_prefix(['e', 'E']) else { return plain };
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let counts_steps = lexer.source()[..lexer.span().start].trim_end().ends_with('^');
    if after.len() == digits.len() || after.starts_with(continues_identifier) || counts_steps {
        return plain;
    }
    lexer.bump(rest.len() - after.len());
    SyntaxKind::Decimal
}

fn identifier(lexer: &mut Lexer<Lexeme>) -> SyntaxKind {
    if !lexer.slice().starts_with(starts_identifier) {
        return SyntaxKind::Unknown;
    }
    bump_while(lexer, continues_identifier);
    match lexer.slice() {
        "true" | "True" | "TRUE" => SyntaxKind::True,
        "false" | "False" | "FALSE" => SyntaxKind::False,
        _ => SyntaxKind::Ident,
    }
}

/// Word processors pair quotes freely, so any double quote closes a curly one. A straight quote
/// prefers a straight partner, which lets it enclose curly ones.
fn quoted(lexer: &mut Lexer<Lexeme>) -> SyntaxKind {
    let rest = lexer.remainder();
    let find_end = |closes: fn(char) -> bool| {
        let mut escaped = false;
        rest.char_indices().take_while(|&(_, c)| is_in_line(c)).find_map(|(at, c)| {
            let is_end = !escaped && closes(c);
            escaped = !escaped && c == '\\';
            is_end.then(|| at + c.len_utf8())
        })
    };
    let straight_end = if lexer.slice() == "\"" { find_end(|c| c == '"') } else { None };
    match straight_end.or_else(|| find_end(|c| c == '"' || is_curly_quote(c))) {
        Some(end) => {
            lexer.bump(end);
            SyntaxKind::Quoted
        }
        None => {
            bump_while(lexer, is_in_line);
            SyntaxKind::Unterminated
        }
    }
}

pub(crate) fn tokenize(text: &str) -> impl Iterator<Item = Token> {
    Lexeme::lexer(text).spanned().map(|(lexeme, span)| Token {
        kind: lexeme.map_or(SyntaxKind::Unknown, |Lexeme::Token(kind)| kind),
        range: TextRange::new(TextSize::new(span.start as u32), TextSize::new(span.end as u32)),
    })
}
