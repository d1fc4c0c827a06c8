//! Extending the C library's heap by a reserve of huge pages.

use std::hint::black_box;

use super::HUGE_PAGE;

/// A block of this size that the heap has no room for gets a mapping of its own, whose unused end costs nothing.
pub const LARGE_BLOCK: usize = 128 << 10;
const RESERVED: i32 = 16 << 20;
const LAVISH: i32 = 48 << 20;
const USUAL_PAD: i32 = 128 << 10;
/// Larger than any gap in a heap without large blocks, so that allocating it makes the heap grow.
const PROBE: usize = 256 << 10;

pub fn map_large_blocks() {
    // SAFETY: the setting affects only where later blocks go.
    unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE_BLOCK as i32) };
}

/// Gives back the pages under the gaps in the heap, which vectors leave as they grow.
pub fn release_gaps() {
    // SAFETY: it alters no block that is in use.
    unsafe { libc::malloc_trim(LAVISH as usize) };
}

/// The next `small_heap` bytes still come from small pages. A lavish reserve is larger, and takes large blocks too.
pub fn make(small_heap: usize, is_lavish: bool) {
    // SAFETY: the two blocks are never read or written, and the advice alters no contents.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, RESERVED);
        libc::mallopt(libc::M_TRIM_THRESHOLD, i32::MAX);
        libc::mallopt(libc::M_TOP_PAD, if is_lavish { LAVISH } else { RESERVED });
        let probe = black_box(libc::malloc(PROBE));
        libc::mallopt(libc::M_TOP_PAD, USUAL_PAD);
        if !is_lavish {
            map_large_blocks();
        }
        let (start, end) = (probe.addr(), libc::sbrk(0).addr());
        libc::free(probe);
        // The probe left a header behind it, and a page that has been touched cannot become huge.
        let boundary = (start + small_heap.max(PROBE) + 64).next_multiple_of(HUGE_PAGE);
        if !probe.is_null() && boundary < end {
            libc::madvise(probe.with_addr(boundary), end - boundary, libc::MADV_HUGEPAGE);
            // An untouched block skips to the place where the huge pages begin.
            black_box(libc::malloc(boundary - small_heap - start));
        }
    }
}
