mod comparisons;
mod extensions;

use insta::assert_snapshot;

use super::tree::{Clause, Expr, Item, Operand, Place, Steps, SyntaxKind, SyntaxNode};
use super::*;

fn shape(expr: Option<Expr>) -> String {
    let number = |steps: Option<Steps>| match steps {
        Some(Steps::Literal(number)) => number.value.to_string(),
        Some(Steps::Named(name)) => name.text(),
        Some(Steps::Time(time)) => {
            format!("<{}>", time.value().map_or("?".into(), |it| it.to_string()))
        }
        None => "?".into(),
    };
    match expr {
        None => "?".into(),
        Some(Expr::Name(name)) if name.is_quoted() => format!("<{}>", name.text()),
        Some(Expr::Name(name)) => name.text(),
        Some(Expr::Comparison(it)) => {
            let operand = match it.operand() {
                Some(Operand::Number(number)) => number.to_string(),
                Some(Operand::Named(name)) => name.text(),
                Some(Operand::Text(text)) => format!("<{text}>"),
                None => "?".into(),
            };
            let sign = it.comparator().map_or("?", |sign| sign.symbol());
            format!("({} {sign} {operand})", it.signal().unwrap().text())
        }
        Some(Expr::Constant(constant)) => constant.value().to_string(),
        Some(Expr::Not(not)) => format!("(not {})", shape(not.operand())),
        Some(Expr::Hold(hold)) => {
            format!("(hold {} {})", number(hold.duration()), shape(hold.operand()))
        }
        Some(Expr::Window(w)) => {
            format!("(within {} {} {})", number(w.lower()), number(w.upper()), shape(w.body()))
        }
        Some(Expr::Paren(paren)) => format!("(paren {})", shape(paren.inner())),
        Some(Expr::Constrained(it)) => {
            let clauses = it.clauses().map(|clause| match clause {
                Clause::While(condition, None) => shape(Some(condition)),
                Clause::While(condition, Some(it)) => format!(
                    "{}@{}..{}",
                    shape(Some(condition)),
                    number(it.lower()),
                    number(it.upper())
                ),
                Clause::Within(it) => format!("by:{}", number(it.deadline())),
            });
            format!("(while {} {})", shape(it.task()), clauses.collect::<Vec<_>>().join(" "))
        }
        Some(Expr::Chain(chain)) => {
            let operands: Vec<_> = chain.operands().map(|operand| shape(Some(operand))).collect();
            format!("({} {})", chain.operator().symbol(), operands.join(" "))
        }
    }
}

fn place(place: Place) -> String {
    match place {
        Place::State(name) => name.text(),
        Place::Cell(cell) => cell.text(),
        Place::Area(area) => {
            area.corners().map_or("?".into(), |[a, b]| a.text() + ".." + &b.text())
        }
    }
}

pub(crate) fn items(text: &str) -> String {
    let name = |name: Option<tree::Name>| name.map_or("?".into(), |name| name.text());
    let path = |path: Option<tree::Path>| path.map_or("?".into(), |path| path.text());
    let describe = |item: Item| {
        let body = match &item {
            Item::Model(m) => {
                let start = m.start().map_or("?".into(), |(state, _)| state);
                format!("model {} {start} {}", path(m.path()), m.waiting())
            }
            Item::Props(p) => {
                format!("props {:?}", p.names().map(|n| n.text()).collect::<Vec<_>>())
            }
            Item::Definition(d) => {
                format!("{:?} {} {}", d.kind(), d.name_text().unwrap_or_default(), shape(d.expr()))
            }
            Item::Number(n) => {
                let value = n.quantity().and_then(|quantity| quantity.value());
                format!(
                    "number {} {}",
                    name(n.name()),
                    value.map_or("?".into(), |it| it.to_string())
                )
            }
            Item::Step(s) => format!("step {}", s.length().map_or("?".into(), |it| it.to_string())),
            Item::Label(l) => {
                let places: Vec<_> = l.places().map(place).collect();
                format!("label {} {}", name(l.proposition()), places.join("; "))
            }
            Item::Assumption(a) => format!("assume {} {:?}", name(a.signal()), a.value()),
            Item::Example(e) => format!("{} {} {:?}", e.is_accept(), name(e.spec()), e.word()),
            Item::Require(r) => format!("require {} {:?}", name(r.spec()), r.chance()),
            Item::Column(c) => format!("{:?}", c.value().map(|it| it.to_string())),
            Item::Traces(t) => format!("traces {} {}", name(t.spec()), path(t.path())),
        };
        if item.has_errors() { format!("BROKEN {body}") } else { body }
    };
    parse(text).tree().items().map(describe).collect::<Vec<_>>().join("\n")
}

/// Each text's errors, with the result of the fix.
fn errors(texts: &[&str]) -> String {
    let mut report = String::new();
    for text in texts {
        report += &format!("{text:?}\n");
        for error in parse(text).errors() {
            report += &format!("  at {:?}: {}\n", &text[error.range], error.message);
            if let Some(fix) = &error.fix {
                let fixed = TextEdit::apply(&fix.edits, text);
                assert_eq!(parse(&fixed).errors(), [], "{fixed}");
                report += &format!("  {}: {fixed:?}\n", fix.label);
            }
        }
    }
    report
}

#[test]
fn every_item() {
    let text = "\u{feff}model “maps\\site.ts” from 12\r\n  with waiting\rprops A,\u{a0}\"room\u{a0}1\"\n\
                let\n  a = H^2 !A\nspec b = a\n  * [a]^[1, 4]\nassert c = True\n\
                accept b: {A}^2,\n  ε\nreject b: {}\ntraces b \"t.csv\"";
    assert_snapshot!(items(text), @r#"
    model maps\site.ts 12 true
    props ["A", "room 1"]
    Let a (hold 2 (not A))
    Spec b (* a (within 1 4 a))
    Assert c true
    true b Some(Word({A}^2 {}))
    false b Some(Word({}))
    traces b t.csv
    "#);
}

#[test]
fn precedence_and_flat_chains() {
    assert_snapshot!(items("a => b | c & !d * H^1 e * f => (g | h) | i"),
        @"Spec main (=> a (| b (& c (* (not d) (hold 1 e) f))) (| (paren (| g h)) i))");
}

#[test]
fn other_spellings_mean_the_same() {
    let standard = items("[H^2 !A]^[0, 5] * B * C & true & D | false | E => F => !G");
    assert_eq!(items("[ H ^ {2} ¬A ] ^ {[0:5]}·B.C ∧ ⊤ && D ∨ ⊥ || E ⇒ F->~G"), standard);
}

#[test]
fn keywords_are_names_where_no_item_fits() {
    assert_snapshot!(items("model"), @"Spec main model");
    assert_snapshot!(items("model \"m\"\nfrom * H^1 H * \"true\""), @r"
    model m ? false
    Spec main (* from (hold 1 H) <true>)
    ");
    assert_snapshot!(items("spec spec = A *\nprops\nlet let = H^1\nmodel\nspec b =\ntraces\nmodel \"m\""), @r"
    Spec spec (* A props)
    Let let (hold 1 model)
    Spec b traces
    model m ? false
    ");
}

#[test]
fn a_broken_item_leaves_the_others_intact() {
    let text =
        "spec a = ([A *\nspec b = B\nspec\nlet c = \"x\nspce d = D\nspec e = E\nf = F\nprops";
    assert_snapshot!(items(text), @r"
    BROKEN Spec a (paren (within ? ? (* A)))
    Spec b B
    BROKEN Spec  ?
    BROKEN Let c <x>
    Spec e E
    BROKEN props []
    ");
}

#[test]
fn errors_say_what_was_expected() {
    let report = errors(&[
        "A B",
        "A *",
        "spec a = A\n[B]^[0, 1]",
        "let a = A\na * B",
        "let a = A\nmodel",
        "A\nspec s = B",
        "A\nprops A\nB",
        "(A * B",
        "A * B)",
        "[A]",
        "[A][0, 1]",
        "[A]^[0 1]",
        "[A]^[0, 1",
        "[A]^[0, 1.5]",
        "[A]^[-1, 2]",
        "[A]^[0, inf]",
        "H^2 12",
        "H^ A",
        "H^2 [A]^[0, 1]",
        "H^2 (A * B)",
        "H^2 !H^1 A",
        "[^1 A]^[0, 2]",
        "spec a: A",
        "spec a := A",
        "spec \"a\" = A",
        "spec a = A spec b = B",
        "spec a = A;",
        "spce a = A",
        "a = A",
        "model ../site.ts with waiting",
        "model 'site.ts'",
        "model \"site.ts",
        "model \"m\" from (a, 0)",
        "model \"m\" with wait",
        "props A B",
        "accept a {A}",
        "accept a:",
        "accept a: {A {B}",
        "A * \u{1b}[2J",
    ]);
    assert_snapshot!(report);
}

#[test]
fn other_dialects_are_named() {
    let report = errors(&[
        "[A]^[1]",
        "F(A)",
        "G[0, 5] A",
        "[] A",
        "<> A",
        "A U B",
        "(A) AND (B)",
        "not A",
        "(A * B)^[0, 30]",
        "A <-> B",
        "A → B",
        "H2 A",
        "h^2 A",
        "visit(A)",
        "'room 1' * A",
        "/* note */ A",
    ]);
    assert_snapshot!(report);
}

#[test]
fn limits_give_one_error_and_a_shallow_tree() {
    for unit in ["(", "!", "[", "a=>b|c&d*(", "A B ("] {
        let text = format!("spec a = {}A\nspec b = B", unit.repeat(200_000 / unit.len()));
        let parse = parse(&text);
        let limits = parse.errors().iter().filter(|error| error.kind == ErrorKind::Limit);
        assert_eq!(limits.count(), 1, "{unit}");
        assert_eq!(parse.errors().len(), if unit == "A B (" { 2 } else { 1 });
        assert_eq!(parse.tree().syntax().to_string(), text);
        assert!(!parse.tree().items().nth(1).unwrap().has_errors());
    }
    let nested = |depth| format!("{}H^1 A{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(parse(&nested(MAX_NESTING)).errors(), []);
    assert_eq!(parse(&nested(MAX_NESTING + 1)).errors()[0].kind, ErrorKind::Limit);
    assert_eq!(parse(&"H^1 ".repeat(50_000)).errors().len(), 2);
    assert_eq!(parse("H^1000000000 A").errors(), []);
    assert_eq!(parse("H^1000000001 A").errors()[0].kind, ErrorKind::Limit);
    assert_eq!(parse(&vec!["A"; 50_000].join(" => ")).errors(), []);
}

#[test]
fn a_formula_on_its_own_has_no_items() {
    assert_eq!(parse_formula(" A *\nmodel // fine").errors(), []);
    for text in ["", "// nothing", "spec a = A", "A\nlet b = B", "model \"m\"\nA"] {
        assert_eq!(parse_formula(text).errors().len(), 1, "{text}");
    }
}

#[test]
fn allow_comments_belong_to_the_item_below() {
    let text = "// twtl: allow(a, b-c)\n// why\n#twtl:allow( d )\nlet x = A // twtl: allow(e)\n\
                let y = A\n// twtl: allow(f)\n\nlet z = A";
    let codes = |item: Item| {
        let codes = item.allowed_codes();
        assert!(codes.iter().all(|(code, range)| code == &text[*range]));
        codes.into_iter().map(|(code, _)| code).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(parse(text).tree().items().map(codes).collect::<Vec<_>>(), ["a b-c d", "", ""]);
}

#[test]
fn steps_lead_back_to_their_sets() {
    let text = "accept a: {A}^2 {B}^0 {C}";
    let Some(Item::Example(example)) = parse(text).tree().items().next() else { panic!() };
    let sets = [1, 2, 3].map(|step| example.step_range(step).map(|range| &text[range]));
    assert_eq!(sets, [Some("{A}^2"), Some("{C}"), None]);
}

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "spec ", "let ", "model ", "props ", "accept ", "traces ", "from ", "with ", "waiting",
    "spec", "a", "H", "H^1 ", "true", "ε", "=", ":", ",", "^", "^[0, 3]", "(", ")", "[", "]", "{",
    "}", "*", "·", "&", "|", "=>", "!", "1", "-1", "99999999999", "\"", "“", "”", "\"p\"", "\\",
    "u{41}", "'", " ", "\n", "\n", "\n", "\r\n", "\r", "//", "#", "😀", "\u{feff}", "\u{2028}",
    "\0", "F", "AND", "\u{a0}", "while ", " while !", "step ", "label ", "let a = 2", " ms", "0.5", "(1, 2)",
    " to ", "H^a ", ".", "~", "\\cdot ", "$",
];

pub(crate) fn random_text(rng: &mut fastrand::Rng) -> String {
    (0..rng.usize(..24)).map(|_| FRAGMENTS[rng.usize(..FRAGMENTS.len())]).collect()
}

#[test]
fn any_text_prints_back_and_errors_match_broken_items() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..10_000 {
        let text = random_text(&mut rng);
        assert_eq!(parse_formula(&text).tree().syntax().to_string(), text);
        let parse = parse(&text);
        assert_eq!(parse.tree().syntax().to_string(), text);
        assert!(
            parse.tree().syntax().descendants().skip(1).all(|node| !node.text_range().is_empty()),
            "{text:?}"
        );
        let is_broken = |node: &SyntaxNode| node.kind() == SyntaxKind::Broken;
        let broken: Vec<_> = parse.tree().syntax().children().filter(is_broken).collect();
        for error in parse.errors() {
            let holds_error = |node: &SyntaxNode| node.text_range().contains_range(error.range);
            assert!(broken.iter().any(holds_error), "{text:?} {error:?}");
            assert!(!text[error.range].is_empty(), "{text:?}");
            error.fix.iter().for_each(|fix| drop(TextEdit::apply(&fix.edits, &text)));
        }
        for definition in parse.tree().definitions().filter(|item| !item.has_errors()) {
            assert!(!shape(definition.expr()).contains('?'), "{text:?}");
            assert!(definition.syntax().descendants().all(|node| node.kind() != SyntaxKind::Error));
        }
    }
}

#[test]
fn any_name_reads_back() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..10_000 {
        let name: String = random_text(&mut rng).chars().take(rng.usize(..12)).collect();
        let parse = parse_formula(&write_name(&name));
        assert_eq!(parse.errors(), [], "{name:?}");
        let expr = parse.tree().definitions().next().and_then(|main| main.expr());
        assert!(matches!(expr, Some(Expr::Name(read)) if read.text() == name), "{name:?}");
    }
    assert_eq!([write_name("Küche"), write_name("True")], ["Küche", "\"True\""]);
}
