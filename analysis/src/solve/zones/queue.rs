//! The queue of Dijkstra's method.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Entries that come in order skip the heap, which on most maps is all of them.
#[derive(Default)]
pub(super) struct MonotoneQueue {
    sorted: VecDeque<(i64, u32)>,
    unsorted: BinaryHeap<Reverse<(i64, u32)>>,
}

impl MonotoneQueue {
    #[inline]
    pub(super) fn push(&mut self, distance: i64, item: u32) {
        match self.sorted.back() {
            Some(last) if last.0 > distance => self.unsorted.push(Reverse((distance, item))),
            _ => self.sorted.push_back((distance, item)),
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<(i64, u32)> {
        match (self.sorted.front(), self.unsorted.peek()) {
            (Some(first), Some(Reverse(other))) if first.0 <= other.0 => self.sorted.pop_front(),
            (_, None) => self.sorted.pop_front(),
            _ => self.unsorted.pop().map(|Reverse(entry)| entry),
        }
    }
}
