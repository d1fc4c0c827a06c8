//! Putting the heap on huge pages.
//!
//! Most problems take milliseconds, and on a virtual machine the first touch of each small page can be a
//! third of that. One huge page costs about as much as sixty small ones.

/// Asks for huge pages under what is allocated from now on. It trades resident memory for speed.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prefer_huge_pages(input_bytes: u64) {
    const HUGE_PAGE: usize = 2 << 20;
    /// The heap that gets huge pages. They make the unused end of every vector resident, so larger
    /// blocks go to mappings of their own, which also grow without being copied.
    const RESERVED: i32 = 16 << 20;
    const USUAL_PAD: i32 = 128 << 10;
    const OWN_MAPPING: i32 = 256 << 10;
    /// Larger than the free end of a new heap, so that allocating it makes the heap grow.
    const PROBE: usize = 160 << 10;
    /// Inputs shorter than this are likely to need only `SMALL_HEAP`, which stays on small pages.
    const SMALL_INPUT: u64 = 5_000;
    const SMALL_HEAP: usize = 256 << 10;

    let small_heap = if input_bytes < SMALL_INPUT { SMALL_HEAP } else { 0 };
    // SAFETY: the two blocks are never read or written, and the advice alters no contents.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, OWN_MAPPING);
        libc::mallopt(libc::M_TRIM_THRESHOLD, i32::MAX);
        libc::mallopt(libc::M_TOP_PAD, RESERVED);
        let probe = std::hint::black_box(libc::malloc(PROBE));
        libc::mallopt(libc::M_TOP_PAD, USUAL_PAD);
        let (start, end) = (probe.addr(), libc::sbrk(0).addr());
        libc::free(probe);
        // The probe left a header behind it, and a page that has been touched cannot become huge.
        let boundary = (start + small_heap.max(PROBE) + 64).next_multiple_of(HUGE_PAGE);
        if !probe.is_null() && boundary < end {
            libc::madvise(probe.with_addr(boundary), end - boundary, libc::MADV_HUGEPAGE);
            // An untouched block skips to the place where the huge pages begin.
            std::hint::black_box(libc::malloc(boundary - small_heap - start));
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prefer_huge_pages(_input_bytes: u64) {}
