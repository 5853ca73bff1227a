//! Logs that say where the robot was, and leave it to a model to say what holds there.

use std::fmt;

use crate::model::{Cell, ModelFile, StateId};
use crate::word::Value;

/// The names of the columns that can give a place.
pub(super) const STATE: &str = "state";
pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// Past this many changes a [`Track`] keeps only those of the cell, which a picture still shows.
const MOST_POSITIONS: usize = 100_000;

/// A model with the labels of a mission, as one spec sees it.
pub trait Places: fmt::Debug + Send + Sync {
    /// Equal for two that give the same answers.
    fn identity(&self) -> u64;

    /// The name of the spec, which picks its run from the waypoints of several.
    fn spec(&self) -> &str;

    /// Its states, and its cells if it is a grid.
    fn file(&self) -> &ModelFile;

    /// Whether the proposition holds anywhere.
    fn has_label(&self, proposition: &str) -> bool;

    /// Whether it holds here.
    fn holds(&self, proposition: &str, location: &Location) -> bool;

    /// Whether the model's own runs give this signal a value anywhere.
    fn has_signal(&self, signal: &str) -> bool;

    /// The value that they give it in a state, or else in transit.
    fn value(&self, signal: &str, state: Option<StateId>) -> Option<Value<'_>>;

    /// Why this is the name of no state, as a sentence without its full stop.
    fn why_unknown(&self, state: &str) -> String;
}

/// Where a robot is. By default it is nowhere on the map: in transit, or off it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// A blocked cell has none.
    pub state: Option<StateId>,
    /// Only for a position on a grid.
    pub cell: Option<Cell>,
    /// The `x` and `y` of the log.
    pub position: Option<[f64; 2]>,
}

// A position is never NaN.
impl Eq for Location {}

/// Where the robot was on each step of a word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Track(Vec<(u64, Location)>);

impl Track {
    /// The robot is at `location` from this step on.
    pub(super) fn push(&mut self, step: u64, mut location: Location) {
        if self.0.len() >= MOST_POSITIONS {
            location.position = None;
        }
        if self.0.last().is_none_or(|last| last.1 != location) {
            self.0.push((step, location));
        }
    }

    /// Each location with the first step that is spent there.
    pub fn changes(&self) -> &[(u64, Location)] {
        &self.0
    }

    /// The location on a step of its word.
    pub fn at(&self, step: u64) -> Location {
        let before = &self.0[..self.0.partition_point(|change| change.0 <= step)];
        before.last().map(|change| change.1).unwrap_or_default()
    }
}

/// The headings that could name the frame of the coordinate under `heading`, the nearest first.
pub(super) fn frame_headings(heading: &str) -> impl Iterator<Item = String> {
    let parents = heading.rmatch_indices(['.', '/', '_']).map(|(at, mark)| (&heading[..=at], mark));
    parents.chain([("", "."), ("", "_")]).flat_map(|(parent, mark)| {
        [format!("{parent}header{mark}frame_id"), format!("{parent}frame_id")]
    })
}
