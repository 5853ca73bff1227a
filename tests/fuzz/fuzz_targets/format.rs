//! Formatting is idempotent, keeps every comment and makes no new error.
#![no_main]

use twtl_syntax::format::format;
use twtl_syntax::mission::{SyntaxKind, parse};

fn comments(text: &str) -> Vec<String> {
    let tokens = parse(text).syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    let comments = tokens.filter(|token| token.kind() == SyntaxKind::Comment);
    comments.map(|comment| comment.text().trim_start_matches(['#', '/']).trim().into()).collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formatted = format(text);
    assert_eq!(format(&formatted), formatted);
    assert_eq!(comments(&formatted), comments(text));
    assert_eq!(parse(&formatted).errors().is_empty(), parse(text).errors().is_empty());
});
