//! Reading a source that may be compressed. Its first bytes tell, so that pipes work as files do.

use std::error::Error;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use crate::format::Format;
use crate::look_ahead::LookAhead;

/// The most that an archive may unpack to where all of it has to be in memory.
const LONGEST_TEXT: u64 = 4 << 30;

/// The text of a source, unpacked as it is read.
///
/// Plain text goes straight into the caller's buffer, and no read waits for more than the caller needs.
pub struct Unpacked<'a>(State<'a>);

enum State<'a> {
    /// With the bytes so far, which a signature starts with.
    Undecided(Box<dyn Read + 'a>, Vec<u8>),
    /// With the bytes that were read to find that out, and are not yet handed on.
    Plain(Box<dyn Read + 'a>, Cursor<Vec<u8>>),
    Packed(LookAhead<Box<dyn Read + 'a>>, Format),
    /// Nothing may follow an error, since a decoder would go on from a wrong state.
    Failed,
}

impl<'a> Unpacked<'a> {
    /// Reads nothing yet.
    pub fn new(source: impl Read + 'a) -> Self {
        Self(State::Undecided(Box::new(source), Vec::new()))
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            _ if buffer.is_empty() => Ok(0),
            State::Undecided(source, start) => {
                let count = source.read(buffer)?;
                let first = &buffer[..count];
                let is_plain =
                    start.is_empty() && !Format::is_undecided(first) && Format::of(first).is_none();
                if !is_plain {
                    start.extend_from_slice(first);
                }
                if is_plain || count == 0 || !Format::is_undecided(start) {
                    let (source, start) =
                        (std::mem::replace(source, Box::new(io::empty())), std::mem::take(start));
                    self.0 = State::Failed;
                    self.0 = State::decide(source, start, count == 0)?;
                }
                if is_plain { Ok(count) } else { self.read(buffer) }
            }
            State::Plain(source, start) => match start.read(buffer)? {
                0 => source.read(buffer),
                count => Ok(count),
            },
            State::Packed(text, format) => {
                let format = *format;
                text.read(buffer)
                    .map_err(|error| damaged(format, error))
                    .inspect_err(|_| self.0 = State::Failed)
            }
            State::Failed => Err(io::Error::other("the archive is damaged")),
        }
    }
}

impl<'a> State<'a> {
    fn decide(source: Box<dyn Read + 'a>, start: Vec<u8>, has_ended: bool) -> io::Result<Self> {
        let Some(format) = Format::of(&start) else {
            // A terminal reports its end only once.
            return Ok(Self::Plain(
                if has_ended { Box::new(io::empty()) } else { source },
                Cursor::new(start),
            ));
        };
        let mut text = LookAhead::new(format.decoder(BufReader::new(Cursor::new(start).chain(source))));
        if is_tar(text.ready().map_err(|error| damaged(format, error))?) {
            return Err(io::Error::other("it is a tar archive of many files; unpack it with `tar -xf`"));
        }
        Ok(Self::Packed(text, format))
    }
}

fn is_tar(text: &[u8]) -> bool {
    matches!(text.get(257..265), Some(b"ustar\x0000" | b"ustar  \0"))
}

/// Puts a decoder's error into a user's words. One from the operating system needs none.
fn damaged(format: Format, error: io::Error) -> io::Error {
    let is_early_end = std::iter::successors(Some(&error as &(dyn Error + 'static)), |&error| error.source())
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::UnexpectedEof);
    match format.name() {
        _ if error.raw_os_error().is_some() => error,
        name if is_early_end => io::Error::other(format!("the {name} archive is damaged: it ends too early")),
        name => io::Error::other(format!("the {name} archive is damaged: {error}")),
    }
}

/// The whole text of a file.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    unpack(std::fs::read(path)?)
}

/// The whole text of a file with these contents.
pub fn unpack(bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    if Format::of(&bytes).is_some() {
        read_at_most(Unpacked::new(&bytes[..]), LONGEST_TEXT)
    } else {
        Ok(bytes)
    }
}

fn read_at_most(mut source: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    source.by_ref().take(limit).read_to_end(&mut text)?;
    match source.read(&mut [0])? {
        0 => Ok(text),
        _ => Err(io::Error::other(format!("it unpacks to over the limit of {limit} bytes"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_text_is_refused_at_the_limit() {
        assert_eq!(read_at_most(&b"four"[..], 4).unwrap(), b"four");
        assert!(read_at_most(io::repeat(b' '), 4).unwrap_err().to_string().contains("limit of 4 bytes"));
    }
}
