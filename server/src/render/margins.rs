//! Robustness in words: by how much each signal could be off, or would have to be.

use twtl_analysis::wording::counted;
use twtl_analysis::{Margin, Robustness, Verdict};
use twtl_syntax::mission::write_name;
use twtl_syntax::word::Value;

const MOST_SIGNALS: usize = 20;

/// A sentence on all signals together, and then one for each if there are several, tightest first.
/// A stream has `steps_read`, since it is not read to its end.
pub(super) fn remarks(
    found: &Robustness,
    verdict: Verdict,
    steps_read: Option<u64>,
) -> Vec<String> {
    let is_satisfied = verdict == Verdict::Satisfied;
    let scope =
        steps_read.map(|it| format!(" over the {} read", counted(it, "step"))).unwrap_or_default();
    let margins = found.margins.as_deref().unwrap_or_default();
    let mut remarks = vec![match (&found.together, margins) {
        (Err(cause), _) => format!("The verdict stands, but the robustness is unknown: {cause}."),
        (Ok(_), []) if found.margins.is_ok() => return Vec::new(),
        (Ok(None), _) => {
            let effect = if is_satisfied { "spoil" } else { "satisfy" };
            return vec![format!("Robustness{scope}: no change of the numbers could {effect} it.")];
        }
        (Ok(Some(margin)), _) => {
            let subject =
                if margins.len() == 1 { code(&margin.signal) } else { "every number".into() };
            let amount = Value::Number(margin.amount);
            format!("Robustness {amount}{scope}: {}.", advice(&subject, margin, is_satisfied))
        }
    }];
    if let (Ok(_), Err(cause)) = (&found.together, &found.margins) {
        remarks.push(format!("The margin of each signal is unknown: {cause}."));
    }
    if margins.len() > 1 {
        let size =
            |margin: &Option<Margin>| margin.as_ref().map_or(f64::INFINITY, |it| it.amount.abs());
        let mut sorted: Vec<_> = margins.iter().collect();
        sorted.sort_by(|a, b| size(&a.1).total_cmp(&size(&b.1)));
        remarks.extend(sorted.iter().take(MOST_SIGNALS).map(|(signal, margin)| match margin {
            Some(margin) => format!("Alone, {}.", advice(&code(signal), margin, is_satisfied)),
            None => format!("Alone, {} cannot change the verdict.", code(signal)),
        }));
        let more = sorted.len().saturating_sub(MOST_SIGNALS);
        remarks.extend((more > 0).then(|| format!("And {}.", counted(more, "more signal"))));
    }
    remarks
}

/// For a verdict that has one line.
pub(super) fn brief(found: &Robustness) -> String {
    match &found.together {
        Ok(None) => String::new(),
        Ok(Some(margin)) => format!("; robustness {}", Value::Number(margin.amount)),
        Err(_) => "; robustness unknown".into(),
    }
}

fn code(signal: &str) -> String {
    format!("`{}`", write_name(signal))
}

fn advice(subject: &str, margin: &Margin, is_satisfied: bool) -> String {
    let (signal, value) = (write_name(&margin.signal), Value::Number(margin.value));
    let reading = format!("`{signal}={value}` at step {}", margin.step);
    let amount = Value::Number(margin.amount.abs());
    match (margin.amount == 0.0, is_satisfied) {
        (true, _) => format!("{subject} has no leeway; {reading} lies right on a threshold"),
        (false, true) => format!(
            "{subject} could be off by {amount} without changing the verdict; the closest call is {reading}"
        ),
        (false, false) => {
            format!("{subject} would have to move by up to {amount}; the furthest off is {reading}")
        }
    }
}
