//! Named numbers, the length of a step, and values that are set from outside.

use std::fmt;
use std::str::FromStr;

use twtl_syntax::mission::tree::{self, Item};
use twtl_syntax::mission::{MAX_NUMBER, Quantity, TextEdit, Time, is_identifier};
use twtl_syntax::trace::{Column, Period};
use twtl_syntax::{TextRange, TextSize};

use super::{Mission, StepCount};
use crate::finding::{Code, Diagnostic, Fix};
use crate::spec::NumberSite;
use crate::wording::{line_at, nearest, shortened};

/// Looking for the nearest name costs as much as there are names, so only the first errors get one.
const MOST_SUGGESTIONS: usize = 32;

/// The `let` of a number.
#[derive(Clone, Debug)]
pub(crate) struct NamedNumber {
    /// The whole item.
    pub(crate) range: TextRange,
    pub(crate) name_range: TextRange,
    /// Of what stands after the `=`.
    value_range: TextRange,
    /// `None` if it has errors.
    pub(crate) value: Option<Value>,
    /// Where formulas name it.
    pub(crate) uses: Vec<TextRange>,
    /// Comment lines stand directly above it.
    pub(crate) commented: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub(crate) quantity: Quantity,
    /// `None` if it is negative, has a fraction or is too large. Such a number counts no steps.
    pub(crate) steps: Option<u64>,
}

/// A value in place of that of the mission: of a named number, the step or a column. That of a
/// number reads from `Shift=50` or `Shift=2min`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    name: String,
    given: Given,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Given {
    Quantity(Quantity),
    Column(Column),
}

/// Why text is no [`Setting`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingError(String);

/// The names of the [`Setting`]s of the step and of columns, which are those of no number.
const STEP: &str = "(step)";
const COLUMN: &str = "(column)";

impl Setting {
    /// Logs are sampled at this period. If it is a time, it replaces the mission's `step`.
    pub fn step(period: Period) -> Self {
        Self { name: STEP.into(), given: Given::Quantity(period.quantity()) }
    }

    /// Logs are read with this column, in place of any `column` item for its name.
    pub fn column(column: Column) -> Self {
        Self { name: COLUMN.into(), given: Given::Column(column) }
    }

    pub(super) fn as_column(&self) -> Option<&Column> {
        if let Given::Column(column) = &self.given { Some(column) } else { None }
    }

    /// Of the number that it sets.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl FromStr for Setting {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let Some((name, value)) = text.split_once('=').filter(|it| is_identifier(it.0.trim()))
        else {
            return Err(SettingError("expected a name and a number, as in `Shift=50`".into()));
        };
        let quantity = value.parse::<Quantity>().map_err(|it| SettingError(it.to_string()))?;
        Ok(Self { name: name.trim().into(), given: Given::Quantity(quantity) })
    }
}

impl fmt::Display for SettingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SettingError {}

impl Mission {
    /// How long a step is, if the mission says so.
    pub fn step(&self) -> Option<Time> {
        self.step
    }

    /// The period at which logs are sampled, if any.
    pub fn period(&self) -> Option<Period> {
        self.setting(STEP).map_or_else(|| Period::of_time(self.step?), Period::new)
    }

    /// Whether a [`Setting`] of this name would have a number to set: one that a `let` defines, or
    /// that a formula names without a `let`.
    pub fn takes_number(&self, name: &str) -> bool {
        let file = self.syntax.tree();
        let mut uses = file.syntax().descendants().filter_map(tree::NumberName::cast);
        matches!(name, STEP | COLUMN)
            || file.numbers().filter_map(|number| number.name()).any(|known| known.text() == name)
            || (self.definition(name).is_none() && uses.any(|used| used.text() == name))
    }

    /// The same mission with other values for its numbers. Of two for one name, the later counts.
    pub fn with_settings(&self, settings: &[Setting]) -> Self {
        let settings = [&self.settings[..], settings].concat();
        super::lower::lower(&self.text, self.syntax.clone(), settings)
    }

    fn setting(&self, name: &str) -> Option<Quantity> {
        match self.settings.iter().rfind(|setting| setting.name == name)?.given {
            Given::Quantity(quantity) => Some(quantity),
            Given::Column(_) => None,
        }
    }

    /// Reads `step` and the `let`s of numbers. The formulas must have their names already.
    pub(super) fn declare_numbers(&mut self, items: &[Item]) {
        let mut steps = items.iter().filter_map(|item| tree::Step::cast(item.syntax().clone()));
        if let Some(first) = steps.next() {
            self.step = first.length().filter(|_| !first.has_errors());
            self.has_step_item = true;
            let line = line_at(&self.text, first.range().start());
            let message = format!("a mission has one length of step, and line {line} gives it");
            let extra = steps.map(|it| Diagnostic::new(Code::DuplicateName, it.range(), &message));
            self.errors.extend(extra);
        }
        if let Some(length) = self.setting(STEP).and_then(Quantity::time) {
            (self.step, self.has_step_item) = (Some(length), true);
        }
        for item in items {
            if let Item::Number(definition) = item {
                self.declare_number(item, definition);
            }
        }
    }

    fn declare_number(&mut self, item: &Item, definition: &tree::NumberDefinition) {
        let Some(name) = definition.name() else { return };
        let (text, name_range) = (name.text(), name.range());
        let formula = self.definition(&text).map(|other| other.name_range);
        if let Some(other) = self.numbers.get(&text).map(|other| other.name_range).or(formula) {
            let mut places = [other, name_range];
            places.sort_by_key(|range| range.start());
            return self.errors.push(super::lower::duplicate(&text, places[0], places[1]));
        }
        let written = definition.quantity().filter(|_| !item.has_errors());
        let value_range = written.as_ref().map_or(name_range, |written| written.range());
        let value = written.and_then(|written| {
            let quantity = self.setting(&text).or(written.value())?;
            self.value(
                &self.statement(&text, quantity),
                quantity,
                value_range,
                item.start_with_comments(),
            )
        });
        let commented = item.start_with_comments() != item.range().start();
        let number = NamedNumber {
            range: item.range(),
            name_range,
            value_range,
            value,
            uses: Vec::new(),
            commented,
        };
        self.numbers.insert(text, number);
    }

    /// A time must be a whole number of steps, or it is reported at `range`, in a sentence that
    /// begins with `is`. A missing `step` could go at `item_start`.
    fn value(
        &mut self,
        is: &str,
        quantity: Quantity,
        range: TextRange,
        item_start: TextSize,
    ) -> Option<Value> {
        let Some(time) = quantity.time() else {
            return Some(Value { quantity, steps: quantity.amount().count() });
        };
        let invalid = |message: String| Diagnostic::new(Code::InvalidNumber, range, message);
        let error = match self.step.and_then(|step| Some((step, time.in_steps(step)?))) {
            _ if quantity.amount().is_negative() => {
                invalid(format!("{is}, and no time is negative"))
            }
            // The `step` item has its own error.
            None if self.has_step_item => return None,
            None => {
                let add = [TextEdit::insert(item_start, "step 1 s\n")];
                invalid(format!("{is}, but no `step` item says how long a step is"))
                    .with_fix(Fix::suggestion("Add `step 1 s`", add))
            }
            Some((_, (steps, _))) if steps > MAX_NUMBER.into() => Diagnostic::new(
                Code::LimitExceeded,
                range,
                format!("{is}, which is above the limit of 1,000,000,000 steps"),
            ),
            Some((_, (steps, true))) => return Some(Value { quantity, steps: Some(steps as u64) }),
            Some((step, (steps, false))) => invalid(format!(
                "{is}, which is not a whole number of steps of {step}: it lies between {} and {}",
                self.clock().steps(steps as u64),
                self.clock().steps(steps as u64 + 1)
            )),
        };
        self.errors.push(error);
        None
    }

    fn statement(&self, name: &str, quantity: Quantity) -> String {
        let verb = if self.setting(name).is_some() { "is set to" } else { "is" };
        format!("`{name}` {verb} {quantity}")
    }

    /// The number that a formula names, or `None` with the cause among the errors.
    pub(super) fn number_named(&mut self, used: &tree::NumberName) -> Option<Value> {
        let (name, range) = (used.text(), used.range());
        let item = used.syntax().ancestors().find_map(Item::cast)?;
        Some(match (self.numbers.get_mut(&name), self.by_name.get(&name)) {
            (Some(number), _) => {
                number.uses.push(range);
                number.value?
            }
            (None, Some(&index)) => {
                self.definitions[index].used = true;
                let message = format!("`{name}` is a formula, and only a number can stand here");
                let error = Diagnostic::new(Code::InvalidNumber, range, message);
                self.errors
                    .push(error.with_note(self.definitions[index].name_range, "defined here"));
                return None;
            }
            (None, None) => match self.setting(&name) {
                Some(quantity) => self.value(
                    &self.statement(&name, quantity),
                    quantity,
                    range,
                    item.start_with_comments(),
                )?,
                None => {
                    self.errors.push(self.unknown_number(&name, range, &item));
                    return None;
                }
            },
        })
    }

    /// The same for a number of steps.
    pub(super) fn steps_named(&mut self, used: &tree::NumberName) -> Option<StepCount> {
        let (name, range, value) = (used.text(), used.range(), self.number_named(used)?);
        if value.steps.is_none() {
            self.errors.push(self.counts_no_steps(&name, value.quantity, range));
        }
        let time = value.quantity.time().map(|_| value.quantity);
        Some(StepCount { value: value.steps?, range, is_named: true, time })
    }

    /// The steps of a time that is written in a formula, or `None` with the cause among the errors.
    pub(super) fn steps_in(&mut self, time: &tree::Quantity) -> Option<StepCount> {
        let (quantity, range) = (time.value()?, time.range());
        let item = time.syntax().ancestors().find_map(Item::cast)?;
        let value = self.value(
            &format!("this time is {quantity}"),
            quantity,
            range,
            item.start_with_comments(),
        )?;
        Some(StepCount { value: value.steps?, range, is_named: false, time: Some(quantity) })
    }

    /// A number that has no other use is changed in its `let`, unless a setting overrides that.
    pub(crate) fn site_of(&self, steps: StepCount) -> NumberSite {
        let name = &self.text[steps.range];
        let own =
            self.numbers.get(name).filter(|it| it.uses.len() == 1 && self.setting(name).is_none());
        NumberSite {
            used: steps.range,
            edited: own.map_or(steps.range, |number| number.value_range),
            time: steps.time.zip(self.step),
        }
    }

    fn counts_no_steps(&self, name: &str, quantity: Quantity, range: TextRange) -> Diagnostic {
        let (amount, is) = (quantity.amount(), self.statement(name, quantity));
        let error = if amount.is_whole() && !amount.is_negative() {
            let message = format!("{is}, which is above the limit of 1,000,000,000");
            Diagnostic::new(Code::LimitExceeded, range, message)
        } else {
            let message = format!("{is}, but time is counted in whole steps from 0");
            Diagnostic::new(Code::InvalidNumber, range, message)
        };
        match self.numbers.get(name) {
            Some(number) => error.with_note(number.name_range, "defined here"),
            None => error,
        }
    }

    fn unknown_number(&self, name: &str, range: TextRange, item: &Item) -> Diagnostic {
        let message = format!("no number is named `{}`", shortened(name, 64));
        let mut unknown = Diagnostic::new(Code::UnknownName, range, message);
        let known = self.numbers.keys().map(String::as_str);
        if self.errors.len() < MOST_SUGGESTIONS
            && let Some(nearest) = nearest(name, known)
        {
            return unknown.with_suggestion(Some(nearest.into()));
        }
        unknown.message += "; write digits, or define it with `let`";
        let define = TextEdit::insert(item.start_with_comments(), format!("let {name} = 10\n"));
        unknown.with_fix(Fix::suggestion(format!("Add `let {name} = 10`"), [define]))
    }
}

#[cfg(test)]
mod tests {
    use twtl_syntax::mission::{TextEdit, parse_word};

    use crate::diagnostics::fixture::check;
    use crate::{Budget, Mission, Sample, Setting};

    fn bounds(mission: &Mission) -> [u64; 2] {
        assert_eq!(mission.errors(), []);
        mission.spec(mission.specs().next().unwrap()).unwrap().info(&Budget::new(1)).bounds
    }

    fn set(mission: &Mission, settings: &[&str]) -> Mission {
        mission.with_settings(&settings.iter().map(|it| it.parse().unwrap()).collect::<Vec<_>>())
    }

    #[test]
    fn numbers_stand_wherever_digits_do_and_may_be_set() {
        let mission = Mission::parse(
            "spec s = [H^Dwell A]^[Soon, Shift]\nlet Shift = 2 min\nlet Dwell = 0.3 s\nlet Soon = 4\nstep 100 ms",
        );
        assert_eq!(bounds(&mission), [7, 1200]);
        assert_eq!(bounds(&set(&mission, &["Shift=9", "Soon = 0.5s", "Shift=50"])), [8, 50]);
        assert!(
            mission.takes_number("Soon")
                && !mission.takes_number("A")
                && !mission.takes_number("s")
        );
        let error = set(&mission, &["Shift=50ms"]).errors()[0].message.clone();
        insta::assert_snapshot!(error, @"`Shift` is set to 50 ms, which is not a whole number of steps of 100 ms: it lies between 0 steps (0 s) and 1 step (100 ms)");
        for text in ["Shift", "=4", "Shift=", "Shift=4 days", "a b=4"] {
            assert!(text.parse::<Setting>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_setting_supplies_a_number_that_has_no_let() {
        let formula = Mission::parse_formula("[A]^[0, N]");
        assert!(formula.takes_number("N") && !formula.errors().is_empty());
        assert_eq!(bounds(&set(&formula, &["N=7"])), [0, 7]);
    }

    #[test]
    fn a_number_that_counts_no_steps_is_an_error_only_where_it_should() {
        insta::assert_snapshot!(check(
            "let Low = -1\nlet Half = 0.5\nlet Huge = 2000000000\nlet part = A\n\
             spec a = H^Low A\nspec b = [A]^[0, Half]\nspec c = [A]^[0, Huge]\nspec d = H^part A\n\
             spec e = H^1 Half\nspec f = [A]^[0, Hlaf]\nspec g = [A]^[0, Deadline]"
        ), @r#"
        error[invalid-number] «Low»: `Low` is -1, but time is counted in whole steps from 0
          note «Low»: defined here
        error[invalid-number] «Half»: `Half` is 0.5, but time is counted in whole steps from 0
          note «Half»: defined here
        error[limit-exceeded] «Huge»: `Huge` is 2000000000, which is above the limit of 1,000,000,000
          note «Huge»: defined here
        error[invalid-number] «part»: `part` is a formula, and only a number can stand here
          note «part»: defined here
        error[invalid-number] «Half»: `Half` is a number, and only a formula can stand here; for a proposition of that name, write it in quotes
          note «Half»: defined here
          suggestion «Put it in quotes»: spec e = H^1 "Half"
        error[unknown-name] «Hlaf»: no number is named `Hlaf`; did you mean `Half`?
          suggestion «Change to `Half`»: spec f = [A]^[0, Half]
        error[unknown-name] «Deadline»: no number is named `Deadline`; write digits, or define it with `let`
          suggestion «Add `let Deadline = 10`»: let Deadline = 10
        "#);
    }

    #[test]
    fn a_time_is_a_whole_number_of_steps() {
        let uses = "\nspec s = [A]^[0, T]";
        let texts = [
            "step 2 s\nlet T = 5 s",
            "let T = 5 s",
            "step 1 s\nlet T = -5 s",
            "step 1 ms\nlet T = 300 h",
            "step 1\nlet T = 5 s",
            "step 1 s\nstep 2 s\nlet T = 5\nlet T = 6\nlet s = 7",
        ];
        insta::assert_snapshot!(texts.map(|text| check(&format!("{text}{uses}"))).concat(), @"
        error[invalid-number] «5 s»: `T` is 5 s, which is not a whole number of steps of 2 s: it lies between 2 steps (4 s) and 3 steps (6 s)
        error[invalid-number] «5 s»: `T` is 5 s, but no `step` item says how long a step is
          suggestion «Add `step 1 s`»: step 1 s
        error[invalid-number] «-5 s»: `T` is -5 s, and no time is negative
        error[limit-exceeded] «300 h»: `T` is 300 h, which is above the limit of 1,000,000,000 steps
        error[syntax-error] «1»: expected a unit of time (`ms`, `s`, `min` or `h`) after this number
          suggestion «Insert `s`»: step 1 s
        error[duplicate-name] «step 2 s»: a mission has one length of step, and line 1 gives it
        error[duplicate-name] «T»: `T` is already defined
          note «T»: first defined here
        error[duplicate-name] «s»: `s` is already defined
          note «s»: first defined here
        ");
    }

    #[test]
    fn learning_leaves_a_let_that_has_several_uses() {
        let text = "let T = 9\nspec s = [A]^[0, T] * [B]^[0, T]";
        let (mission, word) = (Mission::parse(text), parse_word("{} {A} {}^2 {B}").unwrap());
        let spec = mission.spec(mission.definition("s").unwrap()).unwrap();
        let samples = [Sample { word: &word, positive: true }];
        let learned = spec.learn(&samples, &Budget::default(), &mut drop).unwrap();
        assert_eq!(
            TextEdit::apply(&learned.edits, text),
            "let T = 9\nspec s = [A]^[0, 1] * [B]^[0, 2]"
        );
    }

    #[test]
    fn learning_keeps_units_and_edits_a_let_that_is_used_once() {
        let text = "step 10 s\nlet T = 2 min\nspec s = [A]^[0, 1 min] * [B]^[0, 1 min] * [C]^[0, 9] within T";
        let (mission, word) =
            (Mission::parse(text), parse_word("{}^3 {A} {}^2 {B} {}^2 {C}").unwrap());
        let spec = mission.spec(mission.definition("s").unwrap()).unwrap();
        let samples = [Sample { word: &word, positive: true }];
        let learned = spec.learn(&samples, &Budget::default(), &mut drop).unwrap();
        assert_eq!(
            TextEdit::apply(&learned.edits, text),
            "step 10 s\nlet T = 1.5 min\nspec s = [A]^[0, 0.5 min] * [B]^[0, 20 s] * [C]^[0, 2] within T"
        );
    }

    #[test]
    fn a_time_stands_wherever_a_formula_counts_steps() {
        let formula =
            "spec s = [H^{4 s} A]^[2 s, 1 min] while !B during [4 s, 0.5 min] within 20000 ms";
        assert_eq!(bounds(&Mission::parse(&format!("step 2 s\n{formula}"))), [3, 10]);
        insta::assert_snapshot!(check("step 2 s\nspec s = A within 5 s") + &check("spec s = H^{4 s} A"), @"
        error[invalid-number] «5 s»: this time is 5 s, which is not a whole number of steps of 2 s: it lies between 2 steps (4 s) and 3 steps (6 s)
        error[invalid-number] «4 s»: this time is 4 s, but no `step` item says how long a step is
          suggestion «Add `step 1 s`»: step 1 s
        ");
    }
}
