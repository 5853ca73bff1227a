//! Which headings are those of times, and in what unit.

use crate::trace::period::Unit;

/// What a heading says about its column's times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Timing {
    /// Of several such columns, the least gives the times.
    pub(super) rank: Rank,
    /// `None` for one that is given but not known.
    pub(super) unit: Option<Unit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Time,
    /// It counts steps, so there is nothing to sample.
    Step,
    T,
    Timestamp,
    /// As ROS and PlotJuggler write it, or with its unit as a suffix.
    Marked,
    /// Only taken for the time where one is needed.
    Likely,
    /// pandas' number of the row, which runs on from one trace to the next.
    Index,
}

impl Timing {
    pub(super) fn of(heading: &str) -> Option<Self> {
        let heading = heading.to_lowercase();
        let (name, unit) = match heading.split_once(['(', '[']) {
            Some((name, unit)) => (name.trim_end(), Some(unit.trim_matches([')', ']', ' ']))),
            None => (&*heading, None),
        };
        if let Some((rank, usual)) = bare(name) {
            let counts = matches!(unit, Some("step" | "steps"));
            let rank = if counts { Rank::Step } else { rank };
            return Some(Self { rank, unit: unit.map_or(Some(usual), Unit::named) });
        }
        // `time_ms`, `Time / s`, `time in ms`, or ArduPilot's `TimeUS`.
        let (name, unit) = (name.rsplit_once(['_', ' ', '-', '/', '.']))
            .or_else(|| name.split_at_checked(4).filter(|(name, _)| *name == "time"))?;
        let name = name.trim_end_matches(['/', ' ']);
        let name = name.strip_suffix(" in").unwrap_or(name);
        let rank = bare(name).filter(|(rank, _)| *rank != Rank::Step)?.0;
        // `t_min` is likelier a temperature.
        let rank = if rank == Rank::T { Rank::Likely } else { rank.max(Rank::Marked) };
        Some(Self { rank, unit: Some(Unit::named(unit)?) })
    }
}

fn bare(name: &str) -> Option<(Rank, Unit)> {
    let rank = match &*name.replace(['_', '-', ' '], "") {
        "%time" => return Some((Rank::Marked, Unit::NANOSECOND)),
        "field.header.stamp" => return Some((Rank::Likely, Unit::NANOSECOND)),
        "time" if name == "time" => Rank::Time,
        "time" => Rank::Marked,
        "step" | "timestep" => Rank::Step,
        "t" if name == "t" => Rank::T,
        "timestamp" => Rank::Timestamp,
        "stamp" | "datetime" | "date" | "elapsed" | "elapsedtime" | "simtime" | "seconds"
        | "@timestamp" | "ts" | "header.stamp" => Rank::Likely,
        _ => return None,
    };
    Some((rank, Unit::SECOND))
}

/// Whether a column that is not taken for the time might be meant as it.
pub(super) fn hints_at_time(heading: &str) -> bool {
    const WORDS: [&str; 8] =
        ["date", "clock", "zeit", "sec", "secs", "nanosec", "millis", "micros"];
    let lower = heading.to_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphabetic());
    // In `m/sec` it is the unit of something else.
    let is_rate = lower.contains("/sec") || lower.contains("per");
    heading == "T"
        || words.any(|word| {
            word.ends_with("time") || word.ends_with("stamp") || !is_rate && WORDS.contains(&word)
        })
}
