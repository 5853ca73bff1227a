//! Chances as people read them.

const MOST_DECIMALS: usize = 7;

/// Such as "51.2%". Only certainty reads as 100%, and only impossibility as 0%.
pub fn percent(chance: f64) -> String {
    percent_beside(chance, &[])
}

/// The same, with as many more digits as it takes not to read as one of `others` that it is not.
pub(crate) fn percent_beside(chance: f64, others: &[f64]) -> String {
    let written = |chance: f64, decimals: usize| format!("{:.decimals$}", 100.0 * chance);
    let is_distinct = |decimals: &usize| {
        let ends = [0.0, 1.0].into_iter().filter(|&end| end != chance);
        let others = others.iter().copied().filter(|other| (other - chance).abs() > 1e-9);
        ends.chain(others).all(|other| written(other, *decimals) != written(chance, *decimals))
    };
    match (1..=MOST_DECIMALS).find(is_distinct) {
        Some(decimals) => without_zeros(&written(chance, decimals)),
        None if chance < 1e-6 => format!("{:.1e}%", 100.0 * chance),
        None => "over 99.9999999%".into(),
    }
}

/// A chance that a user wrote, with all its digits.
pub fn exact_percent(chance: f64) -> String {
    match without_zeros(&format!("{:.12}", 100.0 * chance)) {
        text if ["0%", "100%"].contains(&&*text) => percent(chance),
        text => text,
    }
}

fn without_zeros(decimal: &str) -> String {
    format!("{}%", decimal.trim_end_matches('0').trim_end_matches('.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_rounded_to_certainty_or_to_a_requirement() {
        let chances = [0.0, 1.0, 0.512, 0.7 * 0.7, 0.99996, 1.0 - 1e-15, 0.00004, 3e-30];
        assert_eq!(
            chances.map(percent),
            ["0%", "100%", "51.2%", "49%", "99.996%", "over 99.9999999%", "0.004%", "3.0e-28%"]
        );
        assert_eq!(percent_beside(0.94996, &[0.95]), "94.996%");
        assert_eq!(percent_beside(0.7 * 0.7, &[0.49]), "49%");
        assert_eq!([0.9995, 0.07, 1.0].map(exact_percent), ["99.95%", "7%", "100%"]);
    }
}
