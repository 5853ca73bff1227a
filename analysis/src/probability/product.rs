//! The product of a process and an automaton, in blocks, and the backward pass over them.
//!
//! A block is one state of the automaton, which has just read a class's letter, with all states of
//! that class. Its values are one dense array. Only the blocks are searched for, never single pairs.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use twtl_syntax::model::StateId;

use super::automaton::{Automaton, Crossing};
use super::sparse_mdp::Process;
use crate::budget::{Decided, Meter};

/// So the default budget holds 512 MB of values.
const BYTES_PER_TICK: usize = 4;

/// Where an exit leads. Its state is the number of a block.
pub(super) type Link = Crossing<u32>;

/// What is known of a pair.
pub(super) trait Value: Copy {
    const FAILED: Self;
    /// That of an edge on which the formula finishes after these steps.
    fn finished(steps: u32) -> Self;
    /// That of an edge which takes these steps to get to the pair.
    fn after(self, steps: u32) -> Self;
}

impl Value for f64 {
    const FAILED: Self = 0.0;

    fn finished(_: u32) -> Self {
        1.0
    }

    fn after(self, _: u32) -> Self {
        self
    }
}

/// Which values outlast the backward pass.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    /// Those of step 0. Any other is dropped after its last use.
    Entries,
    All,
}

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) number: u32,
    pub(super) class: u32,
    first_link: usize,
}

pub(super) struct Product<'a> {
    process: &'a Process,
    pub(super) blocks: Vec<Block>,
    /// For each block, one for each exit of its class.
    links: Vec<Link>,
    /// For each class, where step 0 leads if a run may begin there.
    pub(super) entries: Vec<Link>,
}

/// The blocks that were found so far, by the automaton's state and the class.
pub(super) type BlockSet<State> = IndexSet<(State, u32), FxBuildHasher>;

impl<'a> Product<'a> {
    /// What runs reach that begin in `classes`, with the automaton in `start`.
    pub(super) fn starting<A: Automaton>(
        process: &'a Process,
        automaton: &mut A,
        start: A::State,
        classes: &[u32],
        meter: &Meter,
    ) -> Decided<Self> {
        let (mut found, mut entries) =
            (BlockSet::default(), vec![Link::Fails; process.classes.len()]);
        for &class in classes {
            let crossing = automaton.cross(start, 1, process.classes[class as usize].letter)?;
            entries[class as usize] = link(crossing, class, &mut found);
        }
        Ok(Self { entries, ..Self::explore(process, automaton, &mut found, meter)? })
    }

    /// Adds to `found` all that its blocks lead to.
    pub(super) fn explore<A: Automaton>(
        process: &'a Process,
        automaton: &mut A,
        found: &mut BlockSet<A::State>,
        meter: &Meter,
    ) -> Decided<Self> {
        let (mut blocks, mut links) = (Vec::new(), Vec::new());
        while let Some(&(at, class)) = found.get_index(blocks.len()) {
            blocks.push(Block { number: blocks.len() as u32, class, first_link: links.len() });
            meter.store();
            for exit in &process.classes[class as usize].exits {
                meter.spend(4)?;
                let letter = process.classes[exit.class as usize].letter;
                links.push(link(automaton.cross(at, exit.duration, letter)?, exit.class, found));
            }
        }
        Ok(Self { process, blocks, links, entries: Vec::new() })
    }

    pub(super) fn links(&self, block: Block) -> &[Link] {
        &self.links[block.first_link..][..self.process.classes[block.class as usize].exits.len()]
    }

    fn successors(&self, block: Block) -> impl Iterator<Item = usize> {
        blocks_among(self.links(block))
    }

    /// Each block after its successors, as far as cycles allow. Depth first, so that a block is
    /// used soon after it is made.
    pub(super) fn order(&self) -> Vec<Block> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.blocks.len()]);
        let mut path = Vec::new();
        for &root in &self.blocks {
            if !std::mem::replace(&mut seen[root.number as usize], true) {
                path.push((root, self.successors(root)));
            }
            while let Some((block, rest)) = path.last_mut() {
                match rest.find(|&next| !std::mem::replace(&mut seen[next], true)) {
                    Some(next) => {
                        path.push((self.blocks[next], self.successors(self.blocks[next])))
                    }
                    None => {
                        order.push(*block);
                        path.pop();
                    }
                }
            }
        }
        order
    }

    /// Replaces the content of `ends` by the value of each slot of `block`.
    pub(super) fn gather<V: Value>(&self, block: Block, values: &[Vec<V>], ends: &mut Vec<V>) {
        ends.clear();
        let exits = &self.process.classes[block.class as usize].exits;
        for (exit, &link) in exits.iter().zip(self.links(block)) {
            let count = ends.len() + exit.ends.len();
            match link {
                Link::Fails => ends.resize(count, V::FAILED),
                Link::Finishes(steps) => ends.resize(count, V::finished(steps)),
                Link::Arrives(next) => {
                    let values = &values[next as usize][..];
                    ends.extend(
                        exit.ends.iter().map(|&at| values[at as usize].after(exit.duration)),
                    );
                }
            }
        }
    }

    /// The values of each block that is kept. `step` makes them from those of its slots. There
    /// must be no cycle.
    pub(super) fn backward<V: Value>(
        &self,
        keep: Keep,
        meter: &Meter,
        mut step: impl FnMut(Block, &[V]) -> Decided<Vec<V>>,
    ) -> Decided<Vec<Vec<V>>> {
        let mut uses = vec![u32::from(keep == Keep::All); self.blocks.len()];
        blocks_among(&self.links).chain(blocks_among(&self.entries)).for_each(|it| uses[it] += 1);
        let (mut values, mut ends) = (vec![Vec::new(); self.blocks.len()], Vec::new());
        let (mut held, mut most_held) = (0_usize, 0);
        for block in self.order() {
            held += self.process.classes[block.class as usize].states.len();
            charge_memory::<V>(held.saturating_sub(most_held), meter)?;
            most_held = most_held.max(held);
            self.gather(block, &values, &mut ends);
            values[block.number as usize] = step(block, &ends)?;
            for next in self.successors(block) {
                uses[next] -= 1;
                if uses[next] == 0 {
                    held -= std::mem::take(&mut values[next]).len();
                }
            }
        }
        Ok(values)
    }

    /// The value of a run that begins in `state`.
    pub(super) fn entry<V: Value>(&self, values: &[Vec<V>], state: StateId) -> V {
        let (class, index) = self.process.places[state as usize];
        match self.entries[class as usize] {
            Link::Fails => V::FAILED,
            Link::Finishes(_) => V::finished(0),
            Link::Arrives(block) => values[block as usize][index as usize],
        }
    }
}

pub(super) fn charge_memory<V>(values: usize, meter: &Meter) -> Decided<()> {
    meter.spend((values * size_of::<V>()).div_ceil(BYTES_PER_TICK))
}

fn link<State: Copy + Eq + std::hash::Hash>(
    crossing: Crossing<State>,
    class: u32,
    found: &mut BlockSet<State>,
) -> Link {
    match crossing {
        Crossing::Fails => Link::Fails,
        Crossing::Finishes(steps) => Link::Finishes(steps),
        Crossing::Arrives(at) => Link::Arrives(found.insert_full((at, class)).0 as u32),
    }
}

fn blocks_among(links: &[Link]) -> impl Iterator<Item = usize> {
    links.iter().filter_map(|link| match link {
        Link::Arrives(block) => Some(*block as usize),
        Link::Fails | Link::Finishes(_) => None,
    })
}
