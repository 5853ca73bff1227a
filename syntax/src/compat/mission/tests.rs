use super::ast::{Expr, Item, Operator};
use super::*;
use crate::mission::parse;

#[test]
fn released_syntax_is_shown_whole() {
    let file = parse("model \"m\" from a\nspec s = (H^2 A) * [!B]^[1, 5]").file();
    assert!(file.items().all(|item| !item.has_errors()));
    assert_eq!(file.model().and_then(|model| model.from()).unwrap().text(), "a");
    let Some(Expr::Chain(chain)) = file.definitions().next().unwrap().expr() else { panic!() };
    let operands: Vec<_> = chain.operands().map(|operand| operand.without_parens()).collect();
    let [Expr::Hold(hold), Expr::Window(window)] = &operands[..] else { panic!() };
    let numbers = [hold.duration(), window.lower(), window.upper()];
    assert_eq!(numbers.map(|number| number.unwrap().value), [2, 1, 5]);
    assert_eq!(chain.operator(), Operator::Concat);
}

#[test]
fn later_syntax_is_never_shown_as_something_else() {
    let text = "model \"m\" from (0, 0)\nstep 0.5 s\nlabel A = a\nlet N = 3\n\
                spec a = B & (A while B)\nspec b = H^N A\nspec c = [A]^[0, N]";
    let parse = parse(text);
    assert_eq!((parse.errors(), parse.syntax().to_string()), (&[][..], text.into()));
    let items: Vec<_> = parse.file().items().collect();
    assert_eq!(items.len(), 4);
    assert!(items.iter().all(Item::has_errors));
    assert!(parse.file().model().unwrap().from().is_none());
    assert!(parse.file().definitions().all(|definition| definition.expr().is_none()));
    let mut formulas = parse.syntax().descendants().filter_map(Expr::cast);
    assert!(formulas.all(|formula| matches!(formula, Expr::Name(_))));
    let step = parse.syntax().children().nth(1).unwrap();
    assert_eq!(step.kind(), SyntaxKind::Error);
    assert_eq!(step.last_token().unwrap().kind(), SyntaxKind::Unknown);
}
