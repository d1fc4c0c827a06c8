//! The one traversal of the DAG.

use smallvec::SmallVec;

use super::Term;
use crate::OrderedMap;
use crate::error::Result;

/// What terms have been mapped to, by id.
pub type Images<T> = OrderedMap<u64, T>;

/// The image of `root`. Each subterm that has none gets one from `image_of` and those of its arguments,
/// from left to right.
pub fn bottom_up<T: Clone>(
    root: &Term,
    images: &mut Images<T>,
    mut image_of: impl FnMut(&Term, &[T]) -> Result<T>,
) -> Result<T> {
    let mut pending = SmallVec::<[_; 16]>::from_elem((root, false), 1);
    let mut done = SmallVec::<[T; 8]>::new();
    while let Some((term, is_expanded)) = pending.pop() {
        if is_expanded {
            let first = done.len() - term.args().len();
            let image = image_of(term, &done[first..])?;
            images.insert(term.id(), image.clone());
            done.truncate(first);
            done.push(image);
        } else if let Some(image) = images.get(&term.id()) {
            done.push(image.clone());
        } else {
            pending.push((term, true));
            pending.extend(term.args().iter().rev().map(|arg| (arg, false)));
        }
    }
    Ok(done.swap_remove(0))
}
