//! The marks of a step, laid over the mission's text.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use twtl_syntax::{TextRange, TextSize};

use super::{Moment, Part, Replay};
use crate::words::Mark;

impl Replay {
    /// Stretches of the mission's text in order, each with the index of the part that it shows.
    /// They do not overlap: a part has what the parts inside it leave, such as its operators.
    ///
    /// The name of a `let` shows that use. Its definition shows one use as a whole: the first that
    /// is running, or else the last to have ended, or else the first that is waiting.
    pub fn in_source(&self, moment: &Moment) -> Vec<(TextRange, usize)> {
        // For each part, the part that is the whole of the definition in which it is written.
        let mut uses: Vec<usize> = Vec::new();
        let mut shown = FxHashMap::default();
        let mut offer = |range: TextRange, whole: usize, part: usize| {
            let claim = (precedence(&moment.parts[whole]), Reverse(whole), part);
            shown.entry(range).and_modify(|best| *best = claim.max(*best)).or_insert(claim);
        };
        for (index, piece) in self.pieces.iter().enumerate() {
            let place = self.spec.place_of(piece.node);
            let around = piece.parent.map_or(index, |parent| uses[parent]);
            uses.push(if place.name.is_some() { index } else { around });
            offer(place.written, uses[index], index);
            place.name.into_iter().for_each(|name| offer(name, around, index));
        }
        let mut nested: Vec<_> = shown.into_iter().map(|(range, (.., it))| (range, it)).collect();
        nested.sort_unstable_by_key(|(range, _)| (range.start(), Reverse(range.end())));
        flattened(&nested)
    }
}

fn precedence(part: &Part) -> (bool, Option<u64>, bool) {
    (part.mark == Mark::Running, part.end, part.mark == Mark::Waiting)
}

/// `nested` has each range before those inside it.
fn flattened(nested: &[(TextRange, usize)]) -> Vec<(TextRange, usize)> {
    let (mut flat, mut open) = (Vec::new(), Vec::<(TextRange, usize)>::new());
    let mut done = TextSize::default();
    for next in nested.iter().map(Some).chain([None]) {
        while let Some(&(range, part)) = open.last() {
            let until = next.map_or(range.end(), |(inner, _)| inner.start().min(range.end()));
            if done < until {
                flat.push((TextRange::new(done, until), part));
                done = until;
            }
            if until < range.end() {
                break;
            }
            open.pop();
        }
        if let Some(&(range, part)) = next {
            done = range.start();
            open.push((range, part));
        }
    }
    flat
}
