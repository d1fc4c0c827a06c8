//! Putting the heap on huge pages.
//!
//! Most problems take milliseconds, and on a virtual machine the first touch of each small page can be a
//! third of that. One huge page costs about as much as sixty small ones, but it makes the unused end of
//! every vector resident. So the C library's heap gets a limited reserve of them, and beyond that only
//! blocks that are much larger than one.

mod mapping;
mod reserve;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

const HUGE_PAGE: usize = 2 << 20;
/// Inputs shorter than this are likely to need only `SMALL_HEAP`, which stays on small pages.
const SHORT_INPUT: u64 = 5_000;
const SMALL_HEAP: usize = 256 << 10;
/// An input longer than this gets the reserve only once its large blocks outweigh it. Until then page
/// faults cost a tenth of reading it at most.
const LONG_INPUT: u64 = 2_000_000;
/// A run in which a block grows to this size is long enough to pay for giving pages back.
const VAST_BLOCK: usize = 8 << 20;

/// The bytes that large blocks may still take before the reserve is made; zero if it is not waiting.
static PATIENCE: AtomicUsize = AtomicUsize::new(0);

/// Asks for huge pages under what is allocated from now on. A proof touches several times the memory of its search,
/// and so is worth more of them.
pub fn prefer_huge_pages(input_bytes: u64, has_proofs: bool) {
    reserve::map_large_blocks();
    match input_bytes {
        ..SHORT_INPUT => reserve::make(SMALL_HEAP, has_proofs),
        SHORT_INPUT..LONG_INPUT => reserve::make(0, has_proofs),
        _ if has_proofs => reserve::make(0, true),
        _ => PATIENCE.store(input_bytes.try_into().unwrap_or(usize::MAX), Ordering::Relaxed),
    }
}

#[cold]
fn note_growth(bytes: usize) {
    let spend = |left: usize| (left > 0).then(|| left.saturating_sub(bytes));
    if PATIENCE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend).is_ok_and(|left| left <= bytes) {
        reserve::make(0, false);
    }
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: the layout alone decides whether a block is `System`'s or `mapping`'s, so it goes back to its owner.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        allocate(layout, || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        allocate(layout, || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block was made with this layout.
        unsafe {
            if mapping::serves(layout) {
                mapping::unmap(block, layout.size())
            } else {
                System.dealloc(block, layout)
            }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        if size >= reserve::LARGE_BLOCK {
            note_growth(size.saturating_sub(old.size()));
            if size >= VAST_BLOCK {
                reserve::release_gaps();
            }
        }
        // SAFETY: the block was made with `old`, and the caller promises that `size` suits its alignment.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (mapping::serves(old), mapping::serves(new)) {
                (false, false) => System.realloc(block, old, size),
                (true, true) => mapping::resize(block, old.size(), size),
                _ => {
                    let moved = if mapping::serves(new) { mapping::map(size) } else { System.alloc(new) };
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, old.size().min(size));
                        self.dealloc(block, old);
                    }
                    moved
                }
            }
        }
    }
}

#[inline(never)]
fn allocate(layout: Layout, from_system: impl FnOnce() -> *mut u8) -> *mut u8 {
    if layout.size() >= reserve::LARGE_BLOCK {
        note_growth(layout.size());
    }
    if mapping::serves(layout) { mapping::map(layout.size()) } else { from_system() }
}

#[cfg(test)]
mod tests {
    use super::HUGE_PAGE;

    #[test]
    fn a_block_keeps_its_contents_between_the_heap_and_mappings() {
        let mut bytes = Vec::new();
        for length in [100, HUGE_PAGE, 2 * HUGE_PAGE, 5 * HUGE_PAGE + 1, 3 * HUGE_PAGE, 100] {
            let kept = bytes.len().min(length);
            bytes.truncate(kept);
            bytes.shrink_to_fit();
            bytes.extend((kept..length).map(|index| (index % 251) as u8));
            assert!(bytes.iter().enumerate().all(|(index, &byte)| usize::from(byte) == index % 251));
        }
        assert!(vec![0u8; 3 * HUGE_PAGE].iter().all(|&byte| byte == 0));
    }
}
