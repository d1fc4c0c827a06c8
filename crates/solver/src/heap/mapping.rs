//! Very large blocks, each a mapping of whole huge pages that grows without being copied.

use std::alloc::Layout;
use std::ptr::null_mut;

use super::HUGE_PAGE;

/// Every mapping is aligned at least to this.
const SMALL_PAGE: usize = 4096;

#[inline]
pub fn serves(layout: Layout) -> bool {
    layout.size() >= 2 * HUGE_PAGE && layout.align() <= SMALL_PAGE
}

/// Recent kernels put a mapping of such a length on a huge-page boundary.
fn length(size: usize) -> usize {
    size.next_multiple_of(HUGE_PAGE)
}

fn checked(address: *mut libc::c_void) -> *mut u8 {
    if address == libc::MAP_FAILED { null_mut() } else { address.cast() }
}

/// A zeroed block, or null.
pub fn map(size: usize) -> *mut u8 {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: the mapping is new, and the advice alters no contents.
    unsafe {
        let block = checked(libc::mmap(null_mut(), length(size), access, kind, -1, 0));
        if !block.is_null() {
            libc::madvise(block.cast(), length(size), libc::MADV_HUGEPAGE);
        }
        block
    }
}

/// Null, with the block left as it was, if there is no room.
///
/// # Safety
/// `block` came from this module and has `size` bytes.
pub unsafe fn resize(block: *mut u8, size: usize, new_size: usize) -> *mut u8 {
    // SAFETY: these are the bounds of the block's own mapping.
    checked(unsafe { libc::mremap(block.cast(), length(size), length(new_size), libc::MREMAP_MAYMOVE) })
}

/// # Safety
/// As for [`resize`].
pub unsafe fn unmap(block: *mut u8, size: usize) {
    // SAFETY: these are the bounds of the block's own mapping.
    unsafe { libc::munmap(block.cast(), length(size)) };
}
