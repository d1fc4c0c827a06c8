//! Lists of numbers in about half the room, for records that are long and are read from the start.

use std::ops::Range;

/// Lists laid end to end. Each number is kept as its signed distance from the one before it, seven bits a byte.
#[derive(Clone, Debug, Default)]
pub struct Packed(Vec<u8>);

const MORE: u8 = 0x80;
/// The bytes of a number that may be replaced.
const WIDE: usize = 5;

#[inline]
fn distance(from: u32, to: u32) -> u32 {
    let difference = to.wrapping_sub(from) as i32;
    (difference << 1 ^ difference >> 31) as u32
}

impl Packed {
    /// Adds a list, and returns where it ends.
    #[inline]
    pub fn push(&mut self, numbers: impl IntoIterator<Item = u32>) -> usize {
        numbers.into_iter().fold(0, |previous, number| {
            let mut rest = distance(previous, number);
            while rest >= MORE.into() {
                self.0.push(rest as u8 | MORE);
                rest >>= 7;
            }
            self.0.push(rest as u8);
            number
        });
        self.0.len()
    }

    /// Adds a list of one number that can be [replaced](Self::replace), and returns where it ends.
    pub fn push_replaceable(&mut self, number: u32) -> usize {
        self.0.resize(self.0.len() + WIDE, 0);
        self.replace(self.0.len(), number);
        self.0.len()
    }

    /// Changes the number of such a list.
    pub fn replace(&mut self, end: usize, number: u32) {
        for (place, byte) in self.0[end - WIDE..end].iter_mut().enumerate() {
            *byte = (distance(0, number) >> (7 * place)) as u8 | if place + 1 < WIDE { MORE } else { 0 };
        }
    }

    /// The list between two ends.
    #[inline]
    pub fn get(&self, range: Range<usize>) -> impl Iterator<Item = u32> + Clone {
        let (mut bytes, mut number) = (self.0[range].iter(), 0u32);
        std::iter::from_fn(move || {
            let (mut byte, mut shift) = (*bytes.next()?, 0);
            let mut distance = u32::from(byte & !MORE);
            while byte & MORE != 0 {
                (byte, shift) = (*bytes.next()?, shift + 7);
                distance |= u32::from(byte & !MORE) << shift;
            }
            number = number.wrapping_add(distance >> 1 ^ (distance & 1).wrapping_neg());
            Some(number)
        })
    }
}

#[test]
fn lists_come_back_as_they_were() {
    let (mut packed, numbers) = (Packed::default(), [7, 0, u32::MAX, 1 << 31, 0, 63, 127, 1 << 20]);
    let ends = [packed.push(numbers), packed.push_replaceable(1), packed.push([]), packed.push([5])];
    packed.replace(ends[1], 1 << 31);
    assert!(packed.get(0..ends[0]).eq(numbers));
    assert!(packed.get(ends[0]..ends[1]).eq([1 << 31]));
    assert!(packed.get(ends[1]..ends[2]).eq([]) && packed.get(ends[2]..ends[3]).eq([5]));
}
