//! Which states are equivalent: in one pass where there is no cycle, else by partition refinement.
//! That looks again only at the predecessors of states that changed class, and the largest part of
//! a class keeps its number: O(m log n).

use crate::automata::diagram::Diagram;
use crate::budget::Decided;
use crate::packed_lists::Lists;

struct Partition {
    class_of: Vec<u32>,
    /// States, with the members of each class side by side.
    order: Vec<u32>,
    place: Vec<u32>,
    spans: Vec<std::ops::Range<u32>>,
}

/// The states in an order that puts each after all its successors, unless there is a cycle.
pub(crate) fn successors_first(states: usize, predecessors: &Lists<u32>) -> Option<Vec<u32>> {
    let mut unplaced = vec![0_u32; states];
    for &state in (0..states as u32).flat_map(|state| predecessors.of(state)) {
        unplaced[state as usize] += 1;
    }
    let mut order: Vec<_> =
        (0..states as u32).filter(|&state| unplaced[state as usize] == 0).collect();
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        for &before in predecessors.of(state) {
            unplaced[before as usize] -= 1;
            if unplaced[before as usize] == 0 {
                order.push(before);
            }
        }
        next += 1;
    }
    (order.len() == states).then_some(order)
}

/// Refines `initial`, whose class numbers leave no gaps, until the states of each class have equal
/// signatures. `signature` gives a state's edges in terms of the current classes.
pub(crate) fn refine(
    initial: Vec<u32>,
    predecessors: &Lists<u32>,
    mut signature: impl FnMut(u32, &[u32]) -> Decided<Diagram>,
) -> Decided<Vec<u32>> {
    let mut partition = Partition::new(initial);
    let mut dirty = partition.order.clone();
    let mut is_dirty = vec![true; dirty.len()];
    let (mut signed, mut moved) = (Vec::new(), Vec::new());
    while !dirty.is_empty() {
        signed.clear();
        for state in dirty.drain(..) {
            is_dirty[state as usize] = false;
            let class = partition.class_of[state as usize];
            if partition.spans[class as usize].len() > 1 {
                signed.push((class, signature(state, &partition.class_of)?, state));
            }
        }
        signed.sort_unstable();
        for changed in signed.chunk_by(|a, b| a.0 == b.0) {
            partition.split(changed, &mut moved);
        }
        for &state in moved.iter().flat_map(|&state| predecessors.of(state)) {
            if !std::mem::replace(&mut is_dirty[state as usize], true) {
                dirty.push(state);
            }
        }
        moved.clear();
    }
    Ok(partition.class_of)
}

impl Partition {
    fn new(class_of: Vec<u32>) -> Self {
        let classes = class_of.iter().max().map_or(0, |&last| last as usize + 1);
        let pairs: Vec<_> = class_of.iter().copied().zip(0..).collect();
        let members = Lists::new(classes, &pairs);
        let spans: Vec<_> = (0..classes as u32).map(|class| members.span(class)).collect();
        let order = members.into_items();
        let mut place = vec![0; order.len()];
        for (index, &state) in (0..).zip(&order) {
            place[state as usize] = index;
        }
        Self { class_of, order, place, spans }
    }

    /// Splits one class by the new signatures of some members; the others stay together.
    fn split(&mut self, changed: &[(u32, Diagram, u32)], moved: &mut Vec<u32>) {
        let class = changed[0].0 as usize;
        let span = self.spans[class].clone();
        let mut parts = Vec::new();
        let mut next = span.start;
        for alike in changed.chunk_by(|a, b| a.1 == b.1) {
            parts.push(next..next + alike.len() as u32);
            for &(_, _, state) in alike {
                let (from, displaced) = (self.place[state as usize], self.order[next as usize]);
                self.order.swap(from as usize, next as usize);
                self.place[displaced as usize] = from;
                self.place[state as usize] = next;
                next += 1;
            }
        }
        parts.push(next..span.end);
        let largest = (0..parts.len()).max_by_key(|&index| parts[index].len()).unwrap_or(0);
        self.spans[class] = parts.swap_remove(largest);
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            for &state in &self.order[part.start as usize..part.end as usize] {
                self.class_of[state as usize] = self.spans.len() as u32;
                moved.push(state);
            }
            self.spans.push(part);
        }
    }
}
