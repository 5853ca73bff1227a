//! Many short lists in one allocation, such as the edges that leave each state.

use std::ops::Range;

#[derive(Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Each pair names a list and an item of it. Items keep their order.
    pub(crate) fn new(lists: usize, pairs: &[(u32, T)]) -> Self {
        let mut starts = vec![0; lists + 1];
        for &(list, _) in pairs {
            starts[list as usize] += 1;
        }
        for list in 0..lists {
            starts[list + 1] += starts[list];
        }
        let mut items = vec![T::default(); pairs.len()];
        for &(list, item) in pairs.iter().rev() {
            starts[list as usize] -= 1;
            items[starts[list as usize] as usize] = item;
        }
        Self { starts, items }
    }

    /// From lists that come in order, and that hold `total` items between them.
    pub(crate) fn in_order<L: Iterator<Item = T>>(
        lists: impl ExactSizeIterator<Item = L>,
        total: usize,
    ) -> Self {
        let (mut starts, mut items) =
            (Vec::with_capacity(lists.len() + 1), Vec::with_capacity(total));
        for list in lists {
            starts.push(items.len() as u32);
            list.for_each(|item| items.push(item));
        }
        starts.push(items.len() as u32);
        Self { starts, items }
    }

    pub(crate) fn span(&self, list: u32) -> Range<u32> {
        self.starts[list as usize]..self.starts[list as usize + 1]
    }

    pub(crate) fn of(&self, list: u32) -> &[T] {
        let span = self.span(list);
        &self.items[span.start as usize..span.end as usize]
    }

    pub(crate) fn into_items(self) -> Vec<T> {
        self.items
    }
}
