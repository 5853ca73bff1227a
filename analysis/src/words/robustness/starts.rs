//! A set of steps on which a task may have started. It is never empty, and most often has one.

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Starts {
    oldest: usize,
    /// A bit for each of the others, in blocks of 64 steps from the block of `oldest`.
    later: Vec<u64>,
}

impl Starts {
    pub(super) fn only(step: usize) -> Self {
        Self { oldest: step, later: Vec::new() }
    }

    pub(super) fn oldest(&self) -> usize {
        self.oldest
    }

    pub(super) fn newest(&self) -> usize {
        let block = self.later.iter().rposition(|&bits| bits != 0);
        block.map_or(self.oldest, |it| self.step(it, self.later[it].ilog2()))
    }

    pub(super) fn blocks(&self) -> usize {
        self.later.len()
    }

    pub(super) fn add(&mut self, mut other: Self) {
        if other.oldest < self.oldest {
            std::mem::swap(self, &mut other);
        }
        if *self == other {
            return;
        }
        let block = other.oldest / 64 - self.oldest / 64;
        self.later.resize(self.later.len().max(block + other.later.len().max(1)), 0);
        self.later[block] |= u64::from(other.oldest != self.oldest) << (other.oldest % 64);
        self.later[block..].iter_mut().zip(other.later).for_each(|(own, bits)| *own |= bits);
    }

    pub(super) fn without_oldest(mut self) -> Option<Self> {
        let block = self.later.iter().position(|&bits| bits != 0)?;
        self.oldest = self.step(block, self.later[block].trailing_zeros());
        self.later[block] &= self.later[block] - 1;
        self.later.drain(..block);
        Some(self)
    }

    fn step(&self, block: usize, bit: u32) -> usize {
        (self.oldest / 64 + block) * 64 + bit as usize
    }
}

#[cfg(test)]
mod tests {
    use super::Starts;

    #[test]
    fn starts_come_out_in_order_across_blocks() {
        let mut starts = Starts::only(130);
        let mut others = Starts::only(63);
        [64, 200, 130].into_iter().for_each(|step| others.add(Starts::only(step)));
        starts.add(others);
        assert_eq!(starts.newest(), 200);
        let all = std::iter::successors(Some(starts), |it| it.clone().without_oldest());
        assert_eq!(all.map(|it| it.oldest()).collect::<Vec<_>>(), [63, 64, 130, 200]);
    }
}
