//! The values that a word has beside its propositions.

use super::{Series, Value, Word};

/// Consecutive steps of a word that are alike in every name and value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch<'a> {
    /// The true propositions, sorted.
    pub names: &'a [String],
    /// The signals that have a value, sorted by name.
    pub values: Vec<(&'a str, Value<'a>)>,
    /// How many steps; never zero.
    pub count: u64,
}

impl Word {
    /// Like [`Word::push`], with the values of signals. Of two for one signal, the first counts.
    ///
    /// ```
    /// use twtl_syntax::word::{Value, Word};
    ///
    /// let mut word = Word::new();
    /// word.push_with(["Dock"], [("speed", Value::Number(0.4))], 2);
    /// assert_eq!(word.to_string(), "{Dock, speed=0.4}^2");
    /// ```
    pub fn push_with<'a>(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        values: impl IntoIterator<Item = (impl AsRef<str>, Value<'a>)>,
        count: u64,
    ) {
        let start = self.len;
        self.push(names, count);
        let count = self.len - start;
        for (name, value) in values {
            if count == 0 || value.number().is_some_and(f64::is_nan) {
                continue;
            }
            let series = match self.signals.get_mut(name.as_ref()) {
                Some(series) => series,
                None => self.signals.entry(name.as_ref().into()).or_default(),
            };
            if let Some(gap) = start.checked_sub(series.len()) {
                series.push(None, gap);
                series.push(Some(value), count);
            }
        }
    }

    /// Gives a signal all its values at once, from step 0, which is the fast way for a column of a
    /// log. Push the steps first: values past the end of the word are dropped.
    pub fn set_signal(&mut self, name: &str, mut series: Series) {
        series.trim(self.len);
        if series.is_empty() {
            self.signals.remove(name);
        } else {
            self.signals.insert(name.into(), series);
        }
    }

    /// The values of a signal up to its last one, unless it has none on any step.
    pub fn signal(&self, name: &str) -> Option<&Series> {
        self.signals.get(name)
    }

    /// The signals that have a value on some step, sorted by name.
    pub fn signals(&self) -> impl ExactSizeIterator<Item = (&str, &Series)> {
        self.signals.iter().map(|(name, series)| (name.as_str(), series))
    }

    /// The whole word, values included. Neighbours differ.
    pub fn stretches(&self) -> impl Iterator<Item = Stretch<'_>> {
        let mut runs = self.iter();
        let (mut step, mut run_end, mut names) = (0, 0, &[][..]);
        std::iter::from_fn(move || {
            if step == run_end {
                let (set, count) = runs.next()?;
                (names, run_end) = (set, step + count);
            }
            let mut end = run_end;
            let values = self.signals().filter_map(|(name, series)| {
                let (value, until) = series.run_at(step);
                end = end.min(until);
                Some((name, value?))
            });
            let values = values.collect();
            Some(Stretch { names, values, count: end - std::mem::replace(&mut step, end) })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::parse_word;

    fn printed(text: &str) -> String {
        let word = parse_word(text).unwrap();
        assert_eq!(parse_word(&word.to_string()).as_ref(), Ok(&word));
        word.to_string()
    }

    #[test]
    fn values_print_as_they_read() {
        assert_eq!(
            printed("{v=0.40, Dock} {Dock, v=4e-1} {Dock} {m=\"a b\", v=-0}^2 {\"a.b\"=-1E20} {}"),
            "{Dock, v=0.4}^2 {Dock} {m=\"a b\", v=0}^2 {\"a.b\"=-1e20} {}"
        );
        assert_eq!(printed("{v=1e400} {v=0.0000001} {v=1}^0"), "{v=1e999} {v=1e-7}");
    }

    #[test]
    fn a_quoted_name_is_never_a_value() {
        let word = parse_word("{\"speed=0.4\"}").unwrap();
        assert_eq!(word.steps().next().unwrap(), ["speed=0.4"]);
        assert_eq!((word.signals().len(), word.to_string().as_str()), (0, "{\"speed=0.4\"}"));
    }

    #[test]
    fn a_column_and_steps_make_the_same_word() {
        let (mut word, mut series) = (Word::new(), Series::new());
        word.push(["A"], 4);
        for value in [Value::Number(1.0), Value::Text("x"), Value::Number(f64::NAN)] {
            series.push(Some(value), 1);
        }
        series.push(None, 1);
        series.push(Some(Value::Text("too late")), 5);
        word.set_signal("v", series);
        assert_eq!(parse_word("{A, v=1} {A, v=\"x\"} {A}^2").as_ref(), Ok(&word));
        assert_ne!(parse_word("{A, v=1} {A, v=\"y\"} {A}^2").as_ref(), Ok(&word));
        assert_eq!(word.signal("v").unwrap().at(1), Some(Value::Text("x")));
        assert_eq!(word.runs().len(), 1);
    }

    #[test]
    fn typos_are_explained() {
        let typos = ["{v=1, v=2}", "{m=park}", "{A=true}", "{v=}", "{v==1}", "{v: 1}", "{v=.5}"];
        let errors = typos.map(|text| parse_word(text).unwrap_err().message);
        insta::assert_snapshot!(errors.join("\n"), @"
        `v` has a value on this step already
        expected a number, or text in double quotes, found `park`
        a proposition takes no value: it is true where its name stands alone, and false where it is left out
        expected a number, or text in double quotes, found `}`
        a word gives a value with `=`, as in `{speed=0.4}`
        a word gives a value with `=`, as in `{speed=0.4}`
        write the number `.5` as `0.5`
        ");
    }
}
