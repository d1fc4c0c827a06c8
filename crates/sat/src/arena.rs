//! Clauses of three or more literals, end to end in one vector.

use crate::Lit;

/// Where a clause starts in the [`Arena`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(u32);

impl ClauseRef {
    /// Stands for a binary clause, which lives only in the watch lists.
    pub const BINARY: ClauseRef = ClauseRef(u32::MAX);
}

/// What clause-database reduction knows about a clause.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Status {
    /// Decision levels among the literals of a learned clause, capped; zero for a given clause.
    pub glue: u8,
    /// How many more reductions it survives without being used again.
    pub credit: u8,
    pub garbage: bool,
}

/// The words before the literals: the length, the [`Status`], and where the last search for a watch ended.
const HEADER: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    words: Vec<Lit>,
}

impl Arena {
    #[inline]
    pub fn add(&mut self, lits: &[Lit], status: Status) -> ClauseRef {
        assert!(self.words.len() + HEADER + lits.len() < u32::MAX as usize, "more than 2^32 literals");
        let clause = self.end();
        self.words.extend([Lit(lits.len() as u32), Lit(0), Lit(2)]);
        self.words.extend_from_slice(lits);
        self.set_status(clause, status);
        clause
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize;
        &self.words[start + HEADER..][..self.words[start].index()]
    }

    /// The place to resume the search for a watch (Gent, 2013), and the literals.
    #[inline]
    pub fn open(&mut self, clause: ClauseRef) -> (&mut u32, &mut [Lit]) {
        let (header, rest) = self.words[clause.0 as usize..].split_at_mut(HEADER);
        let len = header[0].index();
        (&mut header[2].0, &mut rest[..len])
    }

    #[inline]
    pub fn status(&self, clause: ClauseRef) -> Status {
        let [glue, credit, garbage, _] = self.words[clause.0 as usize + 1].0.to_le_bytes();
        Status { glue, credit, garbage: garbage != 0 }
    }

    #[inline]
    pub fn set_status(&mut self, clause: ClauseRef, status: Status) {
        let bytes = [status.glue, status.credit, status.garbage.into(), 0];
        self.words[clause.0 as usize + 1].0 = u32::from_le_bytes(bytes);
    }

    pub fn discard(&mut self, clause: ClauseRef) {
        self.set_status(clause, Status { garbage: true, ..self.status(clause) });
    }

    /// Where the next clause will start.
    #[inline]
    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    /// The clauses from `first` on that are not garbage.
    pub fn clauses_from(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> {
        let next = |clause: &ClauseRef| {
            self.words.get(clause.0 as usize).map(|len| ClauseRef(clause.0 + HEADER as u32 + len.0))
        };
        std::iter::successors(Some(first), next)
            .filter(|&clause| clause < self.end() && !self.status(clause).garbage)
    }

    /// Slides the clauses from `first` on over the garbage among them. `edit` may move the literals to
    /// keep to the front; it returns their number, or zero to drop the clause.
    pub fn compact(&mut self, first: ClauseRef, mut edit: impl FnMut(&mut [Lit]) -> usize) {
        let (mut read, mut write) = (first.0 as usize, first.0 as usize);
        while read < self.words.len() {
            let (clause, len) = (ClauseRef(read as u32), self.words[read].index());
            let kept = if self.status(clause).garbage { 0 } else { edit(self.open(clause).1) };
            if kept > 0 {
                self.words.copy_within(read..read + HEADER + kept, write);
                (self.words[write], self.words[write + 2]) = (Lit(kept as u32), Lit(2));
                write += HEADER + kept;
            }
            read += HEADER + len;
        }
        self.words.truncate(write);
    }
}
