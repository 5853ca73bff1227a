//! What can be written at the cursor, judged by the tokens before it.

use twtl_syntax::mission::tree::SyntaxKind::*;
use twtl_syntax::mission::tree::{self, SyntaxToken};
use twtl_syntax::{TextRange, TextSize};

use super::PathKind;
use crate::ide::tokens_at;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Item,
    /// The start of a line where a bare formula may stand too.
    ItemOrFormula,
    Formula,
    /// A formula without time, for a hold or a `while`.
    Condition,
    /// What may follow a whole formula on its line.
    Clause,
    /// The same after the condition of a `while`.
    ClauseOrDuring,
    /// The start of a line below a whole formula.
    ItemOrClause,
    NumberName,
    /// What a signal may be compared with.
    Operand,
    Unit,
    /// What a `column` item names.
    ColumnName,
    /// The heading of a log's column.
    Heading,
    /// The `in` before the unit of a log's time.
    In,
    Proposition,
    SpecName,
    State,
    ModelOption,
    Waiting,
    DiagnosticCode,
    Path(PathKind),
}

/// What is wanted, and the range of what has been typed of it.
pub(super) fn at(file: &tree::File, offset: TextSize) -> Option<(Wanted, TextRange)> {
    let Some(left) = tokens_at(file, offset).find(|token| token.text_range().start() < offset)
    else {
        return Some((at_line_start(file, None), TextRange::empty(offset)));
    };
    let whole = left.text_range();
    let before_cursor = left.text().get(..(offset - whole.start()).into())?;
    let is_open_quote =
        left.kind() == Unterminated || (left.kind() == Quoted && offset < whole.end());
    if left.kind() == Comment {
        return in_comment(before_cursor, offset);
    }
    if let Some(path) = left.parent().and_then(tree::Path::cast) {
        let is_model = path.syntax().parent()?.kind() == Model;
        let kind = if is_model { PathKind::Model } else { PathKind::Traces };
        let typed = TextRange::new(path.inner_range().start().min(offset), offset);
        return is_open_quote.then_some((Wanted::Path(kind), typed));
    }
    let (typed, last) = match left.kind() {
        Quoted if is_open_quote => (whole, left.prev_token()),
        Ident | Keyword | Unit | HoldKeyword | Epsilon | True | False | Unterminated => {
            (TextRange::new(whole.start(), offset), left.prev_token())
        }
        Number | Decimal | Quoted => return None,
        _ => (TextRange::empty(offset), Some(left)),
    };
    let mut before = std::iter::successors(last, SyntaxToken::prev_token);
    let mut starts_line = false;
    let previous = before.find(|token| {
        starts_line |= token.kind() == Newline;
        !token.kind().is_trivia()
    });
    let inside_item = previous.as_ref().and_then(|previous| after(previous, starts_line));
    let ends_condition = previous.as_ref().is_some_and(is_end_of_condition);
    let may_start_item = starts_line || previous.is_none();
    let wanted = inside_item.or_else(|| may_start_item.then(|| at_line_start(file, previous)))?;
    // After every operand a list would pop up, and take the next key for an answer.
    match wanted {
        Wanted::Clause if typed.is_empty() => None,
        Wanted::Clause if ends_condition => Some((Wanted::ClauseOrDuring, typed)),
        _ => Some((wanted, typed)),
    }
}

/// Whether `token` is the last of the condition of a `while`.
fn is_end_of_condition(token: &SyntaxToken) -> bool {
    let ending =
        token.parent_ancestors().take_while(|it| it.text_range().end() == token.text_range().end());
    let mut formulas = ending.filter(|it| tree::Expr::cast(it.clone()).is_some());
    formulas.any(|it| {
        it.prev_sibling().is_some() && it.parent().is_some_and(|it| it.kind() == Constrained)
    })
}

fn in_comment(before_cursor: &str, offset: TextSize) -> Option<(Wanted, TextRange)> {
    let directive = before_cursor.trim_start_matches(['/', '#', ' ']).strip_prefix("twtl:")?;
    let list = directive.trim_start().strip_prefix("allow(").filter(|list| !list.contains(')'))?;
    let typed = list.rsplit([',', ' ']).next()?;
    Some((Wanted::DiagnosticCode, TextRange::new(offset - TextSize::of(typed), offset)))
}

fn at_line_start(file: &tree::File, previous: Option<SyntaxToken>) -> Wanted {
    let follows_formula = previous
        .is_some_and(|token| token.parent_ancestors().any(|node| node.kind() == Definition));
    let has_spec =
        file.definitions().any(|it| it.kind() == tree::DefinitionKind::Spec && !it.is_bare());
    match (follows_formula, has_spec) {
        (true, _) => Wanted::ItemOrClause,
        (false, true) => Wanted::Item,
        (false, false) => Wanted::ItemOrFormula,
    }
}

/// What continues the item of `previous`, if anything must or, on the same line, may.
fn after(previous: &SyntaxToken, starts_line: bool) -> Option<Wanted> {
    let parent = previous.parent()?;
    let in_model = parent.ancestors().any(|node| node.kind() == Model);
    // A keyword with nothing after it yet may have been read as a bare formula.
    let opens_line = std::iter::successors(previous.prev_token(), SyntaxToken::prev_token)
        .find(|token| token.kind() != Whitespace)
        .is_none_or(|token| token.kind() == Newline);
    let is_keyword = previous.kind() == Keyword || (previous.kind() == Ident && opens_line);
    match (previous.kind(), parent.kind()) {
        (LBracket | Comma | Colon, Interval | During)
        | (Caret | LBrace, Hold)
        | (Keyword, Within) => Some(Wanted::NumberName),
        (RBracket | RBrace, Interval | During) | (Number, Within) if !starts_line => {
            Some(Wanted::Clause)
        }
        (Unit, Quantity) | (_, NumberName) if parent.parent()?.kind() == Within && !starts_line => {
            Some(Wanted::Clause)
        }
        (Number | RBrace, Hold) | (Keyword, Constrained) => Some(Wanted::Condition),
        (_, NumberName) if parent.parent()?.kind() == Hold => Some(Wanted::Condition),
        (Relation, _) | (Equals, Assumption) => Some(Wanted::Operand),
        (Equals, Reading) => None,
        (Equals, Column) => Some(Wanted::Heading),
        (Quoted | Number, Column) if !starts_line => {
            (tree::Column::cast(parent)?.name()?.text() == "time").then_some(Wanted::In)
        }
        (Keyword, Column) if previous.text() == "in" && !starts_line => Some(Wanted::Unit),
        (Number | Decimal | Quoted, Comparison) if !starts_line => Some(Wanted::Clause),
        (_, NumberName) if parent.parent()?.kind() == Comparison && !starts_line => {
            Some(Wanted::Clause)
        }
        (_, Interval | During | NumberName) | (LParen | Comma, Cell) => None,
        (Equals, NumberDefinition) => None,
        (Equals | Comma, Label) => Some(Wanted::State),
        (Equals | Bang | Star | Amp | Pipe | Arrow | LParen | LBracket, _) if !in_model => {
            let is_condition = tree::is_in_condition(&parent);
            Some(if is_condition { Wanted::Condition } else { Wanted::Formula })
        }
        (LBrace | Comma, Set) | (Comma, Props) => Some(Wanted::Proposition),
        _ if starts_line => None,
        (Number | Decimal, Quantity) => Some(Wanted::Unit),
        _ if is_keyword => match previous.text() {
            "accept" | "reject" | "traces" | "require" => Some(Wanted::SpecName),
            "props" | "label" | "assume" => Some(Wanted::Proposition),
            "column" => Some(Wanted::ColumnName),
            "from" => Some(Wanted::State),
            "with" => Some(Wanted::Waiting),
            "waiting" => Some(Wanted::ModelOption),
            _ => (parent.kind() == NameExpr).then_some(Wanted::Clause),
        },
        (_, Path | Name | Cell) if in_model => Some(Wanted::ModelOption),
        (_, NameExpr | Constant) | (RParen, Paren) => Some(Wanted::Clause),
        _ => None,
    }
}
