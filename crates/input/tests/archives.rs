//! Archives give their text or an error, however they are cut up or damaged.

use std::io::{self, Read, Write};

use input::{Unpacked, unpack};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

fn archives(text: &[u8]) -> [Vec<u8>; 3] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text).unwrap();
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    xz.write_all(text).unwrap();
    [gzip.finish().unwrap(), xz.finish().unwrap(), compress_to_vec(text, CompressionLevel::Fastest)]
}

fn script(lines: usize) -> Vec<u8> {
    (0..lines).flat_map(|line| format!("(assert (< x{line} {}))\n", line * line).into_bytes()).collect()
}

/// Gives a byte at a time, and is interrupted before each.
struct Stammer<'a>(&'a [u8], bool);

impl Read for Stammer<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.by_ref().take(1).read(buffer) }
    }
}

/// The text up to any error, and the error.
fn read(source: impl Read) -> (Vec<u8>, Option<String>) {
    let mut text = Vec::new();
    let error = Unpacked::new(source).read_to_end(&mut text).err();
    (text, error.map(|error| error.to_string()))
}

#[test]
fn text_comes_out_whether_it_was_packed_or_not() {
    for text in [vec![], b"(".to_vec(), b"P*".to_vec(), script(20), script(30_000)] {
        for bytes in archives(&text).iter().chain([&text]) {
            assert!(read(&bytes[..]) == (text.clone(), None));
            assert!(read(Stammer(bytes, false)) == (text.clone(), None));
        }
    }
}

#[test]
fn archives_in_a_row_are_one() {
    let [gzip, xz, zstd] = archives(b"(pop)");
    let after_a_skippable_frame = [b"\x50\x2A\x4D\x18\x02\0\0\0ab", &zstd[..]].concat();
    for archive in [gzip, xz, zstd, after_a_skippable_frame] {
        assert_eq!(unpack(archive.repeat(3)).unwrap(), b"(pop)(pop)(pop)");
    }
}

#[test]
fn a_small_archive_gives_no_text_that_is_damaged() {
    let text = script(20);
    for archive in archives(&text) {
        for at in 4..archive.len() {
            let (read_before, error) = read(&archive[..at]);
            assert!(read_before.is_empty() && error.unwrap().contains("archive is damaged"), "cut at {at}");
            for bit in 0..8 {
                let mut flipped = archive.clone();
                flipped[at] ^= 1 << bit;
                // Some bits, such as those of a date, say nothing about the text.
                let (read_before, error) = read(&flipped[..]);
                assert!(read_before == if error.is_some() { &[] } else { &text[..] }, "bit {bit} of {at}");
            }
        }
    }
}

#[test]
fn the_end_of_a_large_archive_waits_for_the_checksum() {
    let text = script(40_000);
    for archive in archives(&text) {
        let (read_before, error) = read(&archive[..archive.len() - 1]);
        assert!(error.is_some() && text.starts_with(&read_before));
        assert!((1..text.len() - (256 << 10)).contains(&read_before.len()));
    }
}

#[test]
fn a_tar_archive_is_named() {
    let header = [&[0; 257][..], b"ustar  \0", &[0; 247]].concat();
    for archive in archives(&header) {
        assert!(unpack(archive).unwrap_err().to_string().contains("tar -xf"));
    }
}
