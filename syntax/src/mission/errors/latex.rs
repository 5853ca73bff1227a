//! Formulas pasted from a paper's LaTeX source: an error that says so, and their translation.

use rowan::TextRange;

use crate::mission::parser::lexer::tokenize;
use crate::mission::parser::{Parser, describe};
use crate::mission::tree::SyntaxKind::*;
use crate::mission::{SyntaxError, TextEdit, is_identifier, parse_formula, write_name};

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ \
    lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ phi φ varphi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω";

/// The error for the rest of the item, which should be a formula, if it is LaTeX.
pub(crate) fn pasted(p: &Parser) -> Option<SyntaxError> {
    let whole = p.rest().filter(|&rest| p.source(rest).contains(['\\', '$', '~', '{']))?;
    let length = (0..).find(|&n| p.nth(n).kind == End)?;
    let marks =
        |mark_at: fn(&Parser, usize) -> Option<TextRange>| (0..length).find_map(|n| mark_at(p, n));
    let mut dollars = (0..length).map(|n| p.nth(n)).filter(|token| token.text == "$");
    let certain = marks(command).or(dollars.next().zip(dollars.next()).map(|(it, _)| it.range));
    let mark = certain.or_else(|| marks(tie_or_subscript))?;
    let message = format!("{} is LaTeX, and a mission is plain text", describe(p.source(mark)));
    match translation(p.source(whole)) {
        Some(text) => Some(
            SyntaxError::new(mark, message)
                .with_fix("Convert the LaTeX", [TextEdit::replace(whole, text)]),
        ),
        None => certain.map(|_| {
            let advice =
                "; write `*` for `\\cdot`, `&` for `\\wedge`, `|` for `\\vee` and `!` for `\\neg`";
            SyntaxError::new(mark, message + advice)
        }),
    }
}

fn command(p: &Parser, n: usize) -> Option<TextRange> {
    let (token, next) = (p.nth(n), p.nth(n + 1));
    let is_command = token.text == "\\"
        && token.range.end() == next.range.start()
        && (matches!(next.kind, Ident | LParen | LBracket | Comma | Bang | Amp)
            || next.text == ";");
    is_command.then(|| token.range.cover(next.range))
}

/// A `~` that can negate nothing, a lone `\`, or `A_{1}`. Other logics have these too.
fn tie_or_subscript(p: &Parser, n: usize) -> Option<TextRange> {
    let (token, next) = (p.nth(n), p.nth(n + 1));
    match token.kind {
        RBracket | RParen if next.text == "~" => Some(next.range),
        Unknown if token.text == "\\" => Some(token.range),
        Bang if token.text == "~" && next.kind.operator().is_some() => Some(token.range),
        Ident if next.kind == LBrace && token.text.ends_with('_') => {
            Some(token.range.cover(next.range))
        }
        _ => None,
    }
}

/// The same formula in mission syntax, with its comments, if all of it can be translated.
fn translation(latex: &str) -> Option<String> {
    let (mut text, mut copied) = (String::new(), 0);
    for kept in tokenize(latex).filter(|token| matches!(token.kind, Comment | Quoted)) {
        text += &translate(&latex[copied..kept.range.start().into()], 0)?;
        text += &latex[kept.range];
        copied = kept.range.end().into();
    }
    text += &translate(&latex[copied..], 0)?;
    // An equation has a name before it and the sentence's punctuation after it.
    let formula =
        match text.split_once('=') {
            Some((name, formula))
                if is_identifier(name.trim().trim_end_matches([':', '&', ' '])) =>
            {
                if formula.starts_with(['>', '=']) { &text } else { formula }
            }
            _ => &text,
        };
    let formula = formula.trim().trim_end_matches(['.', ',', ' ']);
    let is_latex = |token: crate::mission::parser::lexer::Token| token.kind == Unknown;
    if tokenize(formula).any(is_latex) || !parse_formula(formula).errors().is_empty() {
        return None;
    }
    Some(crate::format::format(formula).trim_end().into())
}

fn translate(latex: &str, depth: usize) -> Option<String> {
    if depth > crate::mission::MAX_NESTING {
        return None;
    }
    let (mut text, mut rest) = (String::new(), latex);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '$' | '~' => text.push(' '),
            '_' if rest.starts_with('{') => {
                text.push('_');
                text += translate(argument(&mut rest)?, depth + 1)?.trim();
            }
            // Braces group, except those of an exponent, which a mission has too.
            '{' if !text.trim_end().ends_with('^') => {
                rest = &latex[latex.len() - rest.len() - 1..];
                let inner = translate(argument(&mut rest)?, depth + 1)?;
                text += &if is_identifier(inner.trim()) { inner } else { format!("({inner})") };
            }
            '\\' => text += &translate_command(&mut rest, depth)?,
            _ => text.push(c),
        }
    }
    Some(text)
}

/// Consumes what follows a backslash.
fn translate_command(rest: &mut &str, depth: usize) -> Option<String> {
    let letters = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
    let (name, after) = rest.split_at(letters.max(rest.chars().next()?.len_utf8()));
    *rest = after;
    let spelling = match name {
        "cdot" | "cdotp" | "ast" | "bullet" | "circ" | "times" => " * ",
        "wedge" | "land" | "&" => " & ",
        "vee" | "lor" | "mid" => " | ",
        "neg" | "lnot" | "sim" => " !",
        "Rightarrow" | "rightarrow" | "Longrightarrow" | "implies" | "to" => " => ",
        "le" | "leq" | "leqslant" => " <= ",
        "ge" | "geq" | "geqslant" => " >= ",
        "ne" | "neq" => " != ",
        "top" => " true ",
        "bot" => " false ",
        "lbrack" => "[",
        "rbrack" => "]",
        "coloneqq" | "triangleq" => "=",
        "_" => "_",
        "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr" | "bigg" | "Bigg"
        | "quad" | "qquad" | "displaystyle" | "nonumber" | "," | ";" | ":" | "!" | " " | "("
        | ")" | "[" | "]" => " ",
        "\\" => {
            // A line of an alignment starts with a mark that is no conjunction.
            *rest = rest.trim_start().strip_prefix('&').unwrap_or(rest);
            " "
        }
        "begin" | "end" | "label" | "hspace" => argument(rest).map(|_| " ")?,
        "text" | "textrm" | "textit" | "texttt" | "textsf" | "textbf" | "textsc" | "mathrm"
        | "mathit" | "mathtt" | "mathsf" | "mathbf" | "mathcal" | "operatorname" | "mbox" => {
            let inner = translate(argument(rest)?, depth + 1)?;
            let is_phrase = inner.split_whitespace().nth(1).is_some()
                && inner.chars().all(|c| c.is_alphanumeric() || c == ' ');
            return Some(if is_phrase { write_name(inner.trim()).into() } else { inner });
        }
        _ => GREEK.split(' ').skip_while(|&word| word != name).nth(1)?,
    };
    Some(spelling.into())
}

/// Consumes a group in braces, and gives what is inside.
fn argument<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let inside = rest.trim_start().strip_prefix('{')?;
    let mut open = 1;
    let end = inside.find(|c| {
        open += i32::from(c == '{') - i32::from(c == '}');
        open == 0
    })?;
    *rest = &inside[end + 1..];
    Some(&inside[..end])
}

#[cfg(test)]
mod tests {
    use crate::mission::{TextEdit, parse};

    fn converted(text: &str) -> Option<String> {
        let parse = parse(text);
        let [error] = parse.errors() else { panic!("{text}: {:?}", parse.errors()) };
        assert!(error.message.contains("LaTeX"), "{text}: {error}");
        Some(TextEdit::apply(&error.fix.as_ref()?.edits, text))
    }

    #[test]
    fn a_pasted_formula_is_converted_whole() {
        for (latex, plain) in [
            (
                r"spec s = [H^2 A]^{[0,6]} \cdot [H^1 B]^{[0,3]}",
                "spec s = [H^2 A]^[0, 6] * [H^1 B]^[0, 3]",
            ),
            (r"$[H^{2}~A]^{[0,6]}$", "[H^2 A]^[0, 6]"),
            (
                r"\phi_1 = \left[H^{2}\,\neg A\right]^{[0,6]} \wedge (B\lor\top).",
                "[H^2 !A]^[0, 6] & (B | true)",
            ),
            (
                r"\(\mathcal{H}^{d} \text{pick up} \Rightarrow \pi_{1} \land \mathit{at\_dock}\)",
                "H^d \"pick up\" => π_1 & at_dock",
            ),
            (r"A \implies B // as in \cite{x}", r"A => B // as in \cite{x}"),
            ("A \\cdot // why\n \"a\\b\"", "A // why\n* \"a\\b\""),
            (r"\begin{align} \varphi &= A \\ &\cdot B \end{align}", "A * B"),
            ("[A]^[0, 1]~*~B", "[A]^[0, 1] * B"),
            ("H^2 A_{1}", "H^2 A_1"),
            (r"\neg{A} \cdot {B \vee C}", "!A * (B | C)"),
            (r"H^{2}\ A", "H^2 A"),
        ] {
            assert_eq!(converted(latex).as_deref(), Some(plain));
        }
    }

    #[test]
    fn what_has_no_translation_is_named_but_left_alone() {
        assert_eq!(converted(r"\Box A \cdot B"), None);
        assert_eq!(converted(r"$A \cdot$"), None);
        assert_eq!(converted(&r"\text{".repeat(1_000)), None);
    }

    #[test]
    fn negations_with_a_tilde_are_no_latex() {
        for text in ["H^N~A", "A while~B", "[A]^[0, 1] *~B"] {
            assert_eq!(parse(text).errors(), [], "{text}");
        }
        for text in ["F_{[0, 5]} A", r"A /\ B", "$A"] {
            assert!(!parse(text).errors()[0].message.contains("LaTeX"), "{text}");
        }
    }
}
