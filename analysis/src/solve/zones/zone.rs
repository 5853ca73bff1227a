//! A set of clock values, as a difference bound matrix.

/// No bound. Two of them can still be added.
pub(super) const UNBOUNDED: i64 = i64::MAX / 4;

/// For each two clocks, by how much the first can exceed the second. No bound can be tightened
/// from the others, so one zone includes another just if none of its bounds is less.
#[derive(Clone)]
pub(super) struct Zone {
    /// The clocks, and before them one that is always 0.
    size: usize,
    bounds: Box<[i64]>,
}

impl Zone {
    /// One clock, which is 0.
    pub(super) fn start() -> Self {
        Self { size: 2, bounds: [0; 4].into() }
    }

    pub(super) fn clocks(&self) -> usize {
        self.size - 1
    }

    fn bound(&self, row: usize, column: usize) -> i64 {
        self.bounds[row * self.size + column]
    }

    #[inline]
    pub(super) fn least(&self, clock: usize) -> i64 {
        -self.bounds[clock + 1]
    }

    /// The least that `clock` is ahead of `other`.
    pub(super) fn least_lead(&self, clock: usize, other: usize) -> i64 {
        -self.bound(other + 1, clock + 1)
    }

    #[inline]
    pub(super) fn greatest(&self, clock: usize) -> i64 {
        self.bound(clock + 1, 0)
    }

    /// For [`includes`], and for keeping many zones in one allocation.
    pub(super) fn bounds(&self) -> &[i64] {
        &self.bounds
    }

    /// The zone whose [`Zone::bounds`] are the first of these.
    pub(super) fn from_bounds(clocks: usize, bounds: &[i64]) -> Self {
        let size = clocks + 1;
        Self { size, bounds: bounds[..size * size].into() }
    }

    /// `None` if no values are left.
    pub(super) fn at_most(self, clock: usize, value: i64) -> Option<Self> {
        self.tightened(clock + 1, 0, value)
    }

    pub(super) fn at_least(self, clock: usize, value: i64) -> Option<Self> {
        self.tightened(0, clock + 1, -value)
    }

    #[inline]
    fn tightened(mut self, first: usize, second: usize, value: i64) -> Option<Self> {
        if value >= self.bound(first, second) {
            return Some(self);
        }
        if value + self.bound(second, first) < 0 {
            return None;
        }
        for row in 0..self.size {
            for column in 0..self.size {
                let (before, after) = (self.bound(row, first), self.bound(second, column));
                if before != UNBOUNDED && after != UNBOUNDED {
                    let bound = &mut self.bounds[row * self.size + column];
                    *bound = (before + value + after).min(*bound);
                }
            }
        }
        Some(self)
    }

    /// One step later.
    pub(super) fn tick(&mut self) {
        for clock in 1..self.size {
            self.bounds[clock] -= 1;
            let greatest = &mut self.bounds[clock * self.size];
            *greatest = UNBOUNDED.min(*greatest + 1);
        }
    }

    /// Any number of steps later.
    pub(super) fn delay(&mut self) {
        (1..self.size).for_each(|clock| self.bounds[clock * self.size] = UNBOUNDED);
    }

    /// Adds the values in which `clock` alone is further on.
    pub(super) fn drop_upper_bounds(&mut self, clock: usize) {
        let row = clock + 1;
        self.bounds[row * self.size..][..self.size].fill(UNBOUNDED);
        self.bounds[row * self.size + row] = 0;
    }

    /// Adds the values that differ only in `clock`.
    pub(super) fn free(&mut self, clock: usize) {
        for row in 0..self.size {
            self.bounds[row * self.size + clock + 1] = self.bound(row, 0);
        }
        self.drop_upper_bounds(clock);
    }

    /// Each of the new `clocks` is a copy of an old one, or else 0.
    #[inline]
    pub(super) fn select(&self, clocks: usize, source: impl Fn(usize) -> Option<usize>) -> Self {
        let old = |index: usize| index.checked_sub(1).and_then(&source).map_or(0, |it| it + 1);
        let size = clocks + 1;
        let mut bounds = Vec::with_capacity(size * size);
        for row in (0..size).map(old) {
            bounds.extend((0..size).map(|column| self.bound(row, old(column))));
        }
        Self { size, bounds: bounds.into() }
    }

    /// With one more clock, which is 0.
    pub(super) fn with_new_clock(&self) -> Self {
        self.select(self.size, |clock| (clock < self.clocks()).then_some(clock))
    }
}

/// Whether one zone includes another of as many clocks, given their [`Zone::bounds`].
#[inline]
pub(super) fn includes(one: &[i64], other: &[i64]) -> bool {
    one.iter().zip(other).all(|(own, other)| own >= other)
}
