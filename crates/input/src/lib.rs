//! What the commands take alike: files that may be compressed, and times and sizes.

mod format;
mod look_ahead;
pub mod units;
mod unpacked;
mod zstd;

pub use format::{Format, is_script_name, plain_name};
pub use unpacked::{Unpacked, read, unpack};
