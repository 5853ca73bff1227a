//! From the syntax tree to a [`Mission`].

use rustc_hash::{FxHashMap, FxHashSet};
use twtl_syntax::TextRange;
use twtl_syntax::mission::tree::{self, DefinitionKind, Item};
use twtl_syntax::mission::{ErrorKind, Parse, SyntaxError};

use super::{
    Allowed, Definition, Example, Expr, ExprId, ExprKind, Mission, ModelReference, Setting,
    StepCount, TracesReference,
};
use crate::finding::{Code, Diagnostic, Fix};
use crate::formula::{Comparison, Operator};
use crate::limits::{MAX_COMPARISONS, MAX_PROPOSITIONS};
use crate::wording::{line_at, name, nearest};

pub(super) fn lower(text: &str, syntax: Parse, settings: Vec<Setting>) -> Mission {
    let items: Vec<_> = syntax.tree().items().collect();
    let mut lowering = Lowering {
        mission: Mission {
            text: text.to_owned(),
            errors: syntax.errors().iter().map(syntax_error).collect(),
            syntax,
            definitions: Vec::new(),
            by_name: FxHashMap::default(),
            exprs: Vec::new(),
            numbers: Default::default(),
            usage: Default::default(),
            settings,
            step: None,
            has_step_item: false,
            labels: Vec::new(),
            assumptions: Default::default(),
            column_items: Default::default(),
            broken_labels: Vec::new(),
            props: None,
            allowed: Vec::new(),
            model: None,
            traces: Vec::new(),
            examples: Vec::new(),
        },
        usable: FxHashMap::default(),
        propositions: FxHashSet::default(),
        comparisons: FxHashSet::default(),
        has_model_item: false,
    };
    let definitions = items.iter().filter_map(|item| {
        if let Item::Definition(definition) = item { Some((item, definition)) } else { None }
    });
    let named: Vec<_> = definitions
        .filter_map(|(item, definition)| lowering.declare(item, definition).then_some(definition))
        .collect();
    lowering.mission.declare_numbers(&items);
    for (index, definition) in named.into_iter().enumerate() {
        lowering.define(index, definition);
    }
    items.iter().for_each(|item| lowering.item(item));
    let mut mission = lowering.mission;
    mission.resolve();
    mission.errors.sort_by_key(|error| error.range.start());
    mission
}

fn syntax_error(error: &SyntaxError) -> Diagnostic {
    let code = if error.kind == ErrorKind::Limit { Code::LimitExceeded } else { Code::SyntaxError };
    let guess = error.fix.clone().map(|fix| Fix::suggestion(fix.label, fix.edits));
    Diagnostic::new(code, error.range, error.message.clone()).with_fix(guess)
}

pub(super) fn duplicate(text: &str, first: TextRange, second: TextRange) -> Diagnostic {
    Diagnostic::new(Code::DuplicateName, second, format!("`{}` is already defined", name(text)))
        .with_note(first, "first defined here")
}

struct Lowering {
    mission: Mission,
    /// The names that formulas can refer to.
    usable: FxHashMap<String, usize>,
    propositions: FxHashSet<String>,
    comparisons: FxHashSet<Comparison>,
    has_model_item: bool,
}

impl Lowering {
    fn declare(&mut self, item: &Item, definition: &tree::Definition) -> bool {
        let Some(text) = definition.name_text() else { return false };
        let index = self.mission.definitions.len();
        match self.mission.definition(&text) {
            Some(_) if definition.is_bare() && definition.has_errors() => return false,
            Some(first) => {
                let error = duplicate(&text, first.name_range, definition.name_range());
                self.mission.errors.push(error);
            }
            None => {
                self.mission.by_name.insert(text.clone(), index);
                if !definition.is_bare() {
                    self.usable.insert(text.clone(), index);
                }
            }
        }
        self.mission.definitions.push(Definition {
            name: text,
            kind: definition.kind(),
            range: definition.range(),
            name_range: definition.name_range(),
            root: None,
            exprs: 0..0,
            used: false,
            requirement: None,
            commented: definition.kind() == DefinitionKind::Let
                && item.start_with_comments() != item.range().start(),
        });
        true
    }

    fn define(&mut self, index: usize, definition: &tree::Definition) {
        let first = self.mission.exprs.len();
        let root = definition
            .expr()
            .filter(|_| !definition.has_errors())
            .and_then(|expr| self.expr(&expr));
        if root.is_none() {
            self.mission.exprs.truncate(first);
            // A definition that a half-typed formula uses is not unused.
            for expr in definition.syntax().descendants().filter_map(tree::NameExpr::cast) {
                self.reference(&expr);
            }
            for used in definition.syntax().descendants().filter_map(tree::NumberName::cast) {
                if let Some(number) = self.mission.numbers.get_mut(&used.text()) {
                    number.uses.push(used.range());
                }
            }
        }
        self.mission.definitions[index].root = root;
        self.mission.definitions[index].exprs = first..self.mission.exprs.len();
    }

    fn expr(&mut self, outer: &tree::Expr) -> Option<ExprId> {
        let inner = outer.without_parens();
        let kind = match &inner {
            tree::Expr::Name(expr) => {
                self.reference(expr).map(ExprKind::Reference).or_else(|| self.proposition(expr))?
            }
            tree::Expr::Comparison(written) => self.comparison(written)?,
            tree::Expr::Constant(constant) => ExprKind::Constant(constant.value()),
            tree::Expr::Not(not) => ExprKind::Not(self.expr(&not.operand()?)?),
            tree::Expr::Hold(hold) => ExprKind::Hold {
                steps: self.steps(hold.duration()?)?,
                condition: self.expr(&hold.operand()?)?,
            },
            tree::Expr::Window(window) => ExprKind::Window {
                body: self.expr(&window.body()?)?,
                opens: self.steps(window.lower()?)?,
                deadline: self.steps(window.upper()?)?,
            },
            tree::Expr::Chain(chain) => {
                let operator = match chain.operator() {
                    tree::Operator::Concat => Operator::Then,
                    tree::Operator::And => Operator::And,
                    tree::Operator::Or => Operator::Or,
                    tree::Operator::Implies => Operator::Implies,
                };
                ExprKind::Chain(
                    operator,
                    chain.operands().map(|operand| self.expr(&operand)).collect::<Option<_>>()?,
                )
            }
            tree::Expr::Constrained(constrained) => {
                let mut clauses: Vec<_> = constrained.clauses().collect();
                let (last, mut task) = (clauses.pop()?, self.expr(&constrained.task()?)?);
                for clause in clauses {
                    let kind = self.clause(task, &clause)?;
                    let range = TextRange::new(inner.range().start(), clause.end());
                    task = self.push(kind, range, range);
                }
                self.clause(task, &last)?
            }
            tree::Expr::Paren(_) => return None,
        };
        Some(self.push(kind, inner.range(), outer.range()))
    }

    fn clause(&mut self, task: ExprId, clause: &tree::Clause) -> Option<ExprKind> {
        Some(match clause {
            tree::Clause::While(condition, None) => ExprKind::While([task, self.expr(condition)?]),
            tree::Clause::While(condition, Some(during)) => ExprKind::During {
                operands: [task, self.expr(condition)?],
                from: self.steps(during.lower()?)?,
                to: self.steps(during.upper()?)?,
            },
            tree::Clause::Within(within) => {
                ExprKind::Within { body: task, deadline: self.steps(within.deadline()?)? }
            }
        })
    }

    fn steps(&mut self, steps: tree::Steps) -> Option<StepCount> {
        match steps {
            tree::Steps::Literal(tree::Number { value, range }) => {
                Some(StepCount { value, range, is_named: false, time: None })
            }
            tree::Steps::Named(name) => self.mission.steps_named(&name),
            tree::Steps::Time(time) => self.mission.steps_in(&time),
        }
    }

    fn push(&mut self, kind: ExprKind, range: TextRange, outer_range: TextRange) -> ExprId {
        let exprs = &mut self.mission.exprs;
        let id = exprs.len();
        let expr = Expr {
            kind,
            range,
            outer_range,
            parent: None,
            summary: Default::default(),
            context: Default::default(),
        };
        expr.operands().iter().for_each(|&operand| exprs[operand].parent = Some(id));
        exprs.push(expr);
        id
    }

    fn reference(&mut self, expr: &tree::NameExpr) -> Option<usize> {
        let index = *self.usable.get(&expr.text()).filter(|_| !expr.is_quoted())?;
        self.mission.definitions[index].used = true;
        Some(index)
    }

    fn proposition(&mut self, expr: &tree::NameExpr) -> Option<ExprKind> {
        let text = expr.text();
        if let Some(number) = self.mission.numbers.get(&text).filter(|_| !expr.is_quoted()) {
            let message = format!(
                "`{text}` is a number, and only a formula can stand here; for a proposition of that name, write it in quotes"
            );
            let quote = Fix::put_in_quotes(expr.range(), &text);
            let error = Diagnostic::new(Code::InvalidNumber, expr.range(), message).with_fix(quote);
            let error = error.with_note(number.name_range, "defined here");
            self.mission.errors.push(error);
            self.mission.numbers[&text].uses.push(expr.range());
            return None;
        }
        if !self.propositions.contains(&text) {
            if self.propositions.len() == MAX_PROPOSITIONS {
                let message =
                    format!("this file has more than {MAX_PROPOSITIONS} different propositions");
                self.mission.errors.push(Diagnostic::new(
                    Code::LimitExceeded,
                    expr.range(),
                    message,
                ));
                return None;
            }
            self.propositions.insert(text.clone());
        }
        Some(ExprKind::Proposition(text))
    }

    fn comparison(&mut self, written: &tree::Comparison) -> Option<ExprKind> {
        let kind = self.mission.comparison(written)?;
        if let ExprKind::Comparison { comparison, .. } = &kind
            && !self.comparisons.contains(comparison)
        {
            if self.comparisons.len() == MAX_COMPARISONS {
                let message =
                    format!("this file has more than {MAX_COMPARISONS} different comparisons");
                self.mission.errors.push(Diagnostic::new(
                    Code::LimitExceeded,
                    written.range(),
                    message,
                ));
                return None;
            }
            self.comparisons.insert(comparison.clone());
        }
        Some(kind)
    }

    fn item(&mut self, item: &Item) {
        let allowed =
            item.allowed_codes().into_iter().map(|(code, _)| Allowed { code, item: item.range() });
        self.mission.allowed.extend(allowed);
        match item {
            Item::Definition(_) | Item::Number(_) | Item::Step(_) => {}
            Item::Label(label) => self.mission.add_label(label),
            Item::Assumption(assumption) => self.mission.add_assumption(item, assumption),
            Item::Column(column) => self.mission.add_column(item, column),
            Item::Model(model) => self.model(model),
            Item::Require(require) => self.require(item, require),
            Item::Props(props) => self
                .mission
                .props
                .get_or_insert_default()
                .extend(props.names().map(|name| name.text())),
            Item::Example(example) => {
                if let Some(spec) = self.subject(item, example.spec()) {
                    let (word, range) = (
                        example.word().unwrap_or_default(),
                        example.word_range().unwrap_or(item.range()),
                    );
                    self.mission.examples.push(Example {
                        spec,
                        positive: example.is_accept(),
                        word,
                        range,
                    });
                }
            }
            Item::Traces(traces) => {
                if let (Some(spec), Some(path)) = (self.subject(item, traces.spec()), traces.path())
                {
                    self.mission.traces.push(TracesReference {
                        spec,
                        path: path.text(),
                        range: path.range(),
                    });
                }
            }
        }
    }

    fn model(&mut self, model: &tree::Model) {
        if std::mem::replace(&mut self.has_model_item, true) {
            let first = self
                .mission
                .model
                .as_ref()
                .map(|first| line_at(&self.mission.text, first.range.start()));
            let message = format!(
                "a mission has one model{}",
                first.map(|line| format!(", and line {line} names it")).unwrap_or_default()
            );
            self.mission.errors.push(Diagnostic::new(Code::DuplicateName, model.range(), message));
        } else if let Some(path) = model.path().filter(|_| !model.has_errors()) {
            self.mission.model = Some(ModelReference {
                path: path.text(),
                range: path.range(),
                from: model.start().map(|(state, _)| state),
                from_range: model.start().map_or(path.range(), |(_, range)| range),
                waiting: model.waiting(),
            });
        }
    }

    fn require(&mut self, item: &Item, require: &tree::Require) {
        let (Some(spec), Some(chance)) = (self.subject(item, require.spec()), require.chance())
        else {
            return;
        };
        let definition = &mut self.mission.definitions[self.mission.by_name[&spec]];
        let (spec, range) = (name(&spec), item.range());
        let error = match definition.requirement {
            _ if definition.kind == DefinitionKind::Let => {
                let message =
                    format!("`{spec}` is a `let`; `require` takes only a `spec` or an `assert`");
                Diagnostic::new(Code::UnknownName, range, message)
            }
            Some((_, first)) => Diagnostic::new(
                Code::DuplicateName,
                range,
                format!("`{spec}` has a requirement already"),
            )
            .with_note(first, "first required here"),
            None => return definition.requirement = Some((chance, range)),
        };
        self.mission.errors.push(error);
    }

    /// The definition that an item without errors is about.
    fn subject(&mut self, item: &Item, subject: Option<tree::Name>) -> Option<String> {
        let (text, range) = subject.map(|subject| (subject.text(), subject.range()))?;
        if let Some(&index) = self.mission.by_name.get(&text) {
            self.mission.definitions[index].used = true;
            return (!item.has_errors()).then_some(text);
        }
        if !item.has_errors() {
            let unknown = Diagnostic::new(
                Code::UnknownName,
                range,
                format!("this file has no spec named `{}`", name(&text)),
            );
            let suggestion =
                nearest(&text, self.mission.specs().map(|spec| spec.name.as_str())).map(name);
            self.mission.errors.push(unknown.with_suggestion(suggestion));
        }
        None
    }
}
