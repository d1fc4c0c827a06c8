//! Many growable lists in one allocation.

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

/// Lists numbered from zero. A full list moves to a place with twice the room and leaves its own to the
/// next list that needs that much, so a million lists cost no million allocations.
#[derive(Clone, Debug, Default)]
pub struct Lists<T> {
    spans: Vec<Span>,
    pool: Vec<T>,
    /// By the logarithm of their capacity: the starts of places that no list has.
    vacant: Vec<Vec<u32>>,
}

impl<T: Copy + Default> Lists<T> {
    /// Appends an empty list.
    #[inline]
    pub fn add_list(&mut self) {
        self.spans.push(Span::default());
    }

    /// Appends empty lists until there are `count`.
    pub fn grow_to(&mut self, count: usize) {
        self.spans.resize(count.max(self.spans.len()), Span::default());
    }

    /// The number of lists.
    #[inline]
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// The items of a list, oldest first.
    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        let span = self.spans[list];
        &self.pool[span.start as usize..][..span.len as usize]
    }

    /// The items of a list, for editing in place.
    #[inline]
    pub fn get_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.spans[list];
        &mut self.pool[span.start as usize..][..span.len as usize]
    }

    /// Adds an item at the end of a list.
    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        let span = &mut self.spans[list];
        if span.len == span.capacity {
            Self::relocate(&mut self.pool, &mut self.vacant, span);
        }
        self.pool[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    #[inline(never)]
    fn relocate(pool: &mut Vec<T>, vacant: &mut Vec<Vec<u32>>, span: &mut Span) {
        let capacity = (2 * span.capacity as usize).max(2);
        let class = capacity.ilog2() as usize;
        let start = vacant.get_mut(class).and_then(Vec::pop).unwrap_or_else(|| {
            let end = u32::try_from(pool.len() + capacity).expect("more than 2^32 list entries");
            pool.resize(end as usize, T::default());
            end - capacity as u32
        });
        if span.capacity > 0 {
            pool.copy_within(span.start as usize..(span.start + span.len) as usize, start as usize);
            vacant.resize_with(vacant.len().max(class), Vec::new);
            vacant[class - 1].push(span.start);
        }
        (span.start, span.capacity) = (start, capacity as u32);
    }

    /// Removes the newest item of a list that has one.
    #[inline]
    pub fn pop(&mut self, list: usize) {
        self.spans[list].len -= 1;
    }

    /// Keeps the first `len` items of a list.
    #[inline]
    pub fn truncate(&mut self, list: usize, len: usize) {
        debug_assert!(len <= self.spans[list].len as usize);
        self.spans[list].len = len as u32;
    }

    /// Keeps the items of a list that `keep` accepts, in order.
    pub fn retain(&mut self, list: usize, mut keep: impl FnMut(&T) -> bool) {
        let (items, mut kept) = (self.get_mut(list), 0);
        for index in 0..items.len() {
            items[kept] = items[index];
            kept += usize::from(keep(&items[index]));
        }
        self.truncate(list, kept);
    }
}
