//! Many growable lists in one allocation.

/// A list's room is a power of two, and starts at a multiple of that.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    /// The middle of its room, whose lowest bit is thus half the capacity. Zero if it has none.
    middle: u32,
    len: u32,
}

impl Span {
    #[inline]
    fn start(self) -> usize {
        (self.middle & self.middle.wrapping_sub(1)) as usize
    }

    #[inline]
    fn capacity(self) -> usize {
        2 * (self.middle as usize - self.start())
    }
}

/// Lists numbered from zero. A full list moves to a place with twice the room and leaves its own to
/// others, so a million lists cost no million allocations.
#[derive(Clone, Debug, Default)]
pub struct Lists<T> {
    spans: Vec<Span>,
    pool: Vec<T>,
    vacancies: Vacancies,
}

/// The places in a pool that no list has.
#[derive(Clone, Debug, Default)]
struct Vacancies {
    /// By *class*, which is the logarithm of their room.
    starts: Vec<Vec<u32>>,
    /// A bit for each class that has one.
    classes: u32,
}

impl Vacancies {
    #[inline]
    fn add(&mut self, start: usize, class: u32) {
        self.starts.resize_with(self.starts.len().max(class as usize + 1), Vec::new);
        self.starts[class as usize].push(start as u32);
        self.classes |= 1 << class;
    }

    /// Takes the front of the smallest that is large enough.
    #[inline]
    fn take(&mut self, class: u32) -> Option<usize> {
        let found = (self.classes >> class << class).trailing_zeros();
        let starts = self.starts.get_mut(found as usize)?;
        let start = starts.pop()? as usize;
        self.classes ^= u32::from(starts.is_empty()) << found;
        (class..found).for_each(|rest| self.add(start + (1 << rest), rest));
        Some(start)
    }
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
        &self.pool[span.start()..][..span.len as usize]
    }

    /// The items of a list, for editing in place.
    #[inline]
    pub fn get_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.spans[list];
        &mut self.pool[span.start()..][..span.len as usize]
    }

    /// Adds an item at the end of a list.
    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        let span = &mut self.spans[list];
        if span.len as usize == span.capacity() {
            Self::relocate(&mut self.pool, &mut self.vacancies, span);
        }
        self.pool[span.start() + span.len as usize] = item;
        span.len += 1;
    }

    #[inline(never)]
    fn relocate(pool: &mut Vec<T>, vacancies: &mut Vacancies, span: &mut Span) {
        let capacity = (2 * span.capacity()).max(2);
        let start = vacancies.take(capacity.ilog2()).unwrap_or_else(|| {
            let mut start = pool.len();
            while !start.is_multiple_of(capacity) {
                vacancies.add(start, start.trailing_zeros());
                start += 1 << start.trailing_zeros();
            }
            assert!(start + capacity <= u32::MAX as usize, "more than 2^32 list entries");
            pool.resize(start + capacity, T::default());
            start
        });
        if span.len > 0 {
            pool.copy_within(span.start()..span.start() + span.len as usize, start);
            vacancies.add(span.start(), span.len.ilog2());
        }
        span.middle = (start + capacity / 2) as u32;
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

#[test]
fn lists_keep_their_items_as_they_move() {
    let (mut lists, mut plain, mut random) =
        (Lists::default(), vec![Vec::new(); 40], fastrand::Rng::with_seed(1));
    lists.grow_to(plain.len());
    for item in 0..5000 {
        let list = random.usize(..plain.len()).min(random.usize(..=item / 100)).min(plain.len() - 1);
        if random.u8(..5) == 0 && plain[list].pop().is_some() {
            lists.pop(list);
        } else {
            lists.push(list, item);
            plain[list].push(item);
        }
        assert!(plain.iter().enumerate().all(|(list, items)| lists.get(list) == items));
    }
}
