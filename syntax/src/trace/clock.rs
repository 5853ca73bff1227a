//! The times of a word's steps.

/// Checks that the times of one word go up by one a step, from wherever they start.
#[derive(Clone, Default)]
pub(super) struct Clock(Option<i64>);

impl Clock {
    pub(super) fn tick(&mut self, text: &str) -> Result<(), String> {
        let time = text.parse::<i64>().ok().or_else(|| {
            let (whole, fraction) = text.split_once(['.', ','])?;
            fraction.bytes().all(|digit| digit == b'0').then(|| whole.parse().ok())?
        });
        // Spreadsheets and NumPy may print a whole number as `1e+02`.
        let time = time.or_else(|| {
            text.parse().ok().filter(|t: &f64| t.fract() == 0.0 && t.abs() < 1e15).map(|t| t as i64)
        });
        let previous = std::mem::replace(&mut self.0, time);
        let Some(time) = time else {
            let found = crate::problem::cite(text);
            return Err(format!(
                "the time {found} is not a whole number; number the steps 0, 1, 2, …"
            ));
        };
        match previous {
            Some(previous) if time == previous => Err(format!("time {time} is given twice")),
            Some(previous) if time < previous => Err(format!(
                "time goes back from {previous} to {time}; several words need a CSV with a `trace` column"
            )),
            Some(previous) if time.abs_diff(previous) > 1 => Err(format!(
                "a gap in time: {time} follows {previous}, but every step needs its line"
            )),
            _ => Ok(()),
        }
    }
}
