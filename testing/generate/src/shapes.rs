//! Scripts that are easy but large in one dimension.

use std::io::{self, Write};

/// A way for a script to be large. Every query of every shape is unsatisfiable, except in `Distinct`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Shape {
    /// Applications nested n deep
    Applications,
    /// `let`s nested n deep
    Lets,
    /// Alternating `and` and `or`, nested n deep
    Connectives,
    /// A chain of n offset equations
    Offsets,
    /// A chain of n strict orderings closed into a cycle
    Orderings,
    /// One `distinct` of n constants
    Distinct,
    /// n/10 rounds of push, check and pop
    Rounds,
}

const SIGNATURE: &str = "(set-logic QF_UF)
(declare-sort U 0)
(declare-fun f (U) U)
(declare-const a U)
(declare-const b U)";

impl Shape {
    /// Writes the script of size `n`, which is at least 2.
    pub fn write(self, n: usize, out: &mut impl Write) -> io::Result<()> {
        match self {
            Shape::Applications => {
                writeln!(out, "{SIGNATURE}\n(assert (= (f a) a))")?;
                writeln!(out, "(assert (distinct a {}a{}))", "(f ".repeat(n), ")".repeat(n))?;
            }
            Shape::Lets => {
                write!(out, "{SIGNATURE}\n(assert (= (f a) a))\n(assert (let ((x0 a))")?;
                (1..n).try_for_each(|i| write!(out, "\n(let ((x{i} (f x{})))", i - 1))?;
                writeln!(out, " (distinct a x{}){})", n - 1, ")".repeat(n))?;
            }
            Shape::Connectives => {
                declare(out, "(set-logic QF_UF)", n, "Bool")?;
                (1..n).step_by(2).try_for_each(|i| writeln!(out, "(assert (not x{i}))"))?;
                write!(out, "(assert")?;
                (0..n).try_for_each(|i| write!(out, "\n({} x{i}", ["and", "or"][i % 2]))?;
                writeln!(out, " (not x0){})", ")".repeat(n))?;
            }
            Shape::Offsets => {
                declare(out, "(set-logic QF_UFIDL)", n + 1, "Int")?;
                (0..n).try_for_each(|i| writeln!(out, "(assert (= x{} (+ x{i} 1)))", i + 1))?;
                writeln!(out, "(assert (distinct x{n} (+ x0 {n})))")?;
            }
            Shape::Orderings => {
                declare(out, "(set-logic QF_IDL)", n, "Int")?;
                (0..n).try_for_each(|i| writeln!(out, "(assert (< x{i} x{}))", (i + 1) % n))?;
            }
            Shape::Distinct => {
                declare(out, SIGNATURE, n, "U")?;
                write!(out, "(assert (distinct")?;
                (0..n).try_for_each(|i| write!(out, " x{i}"))?;
                writeln!(out, "))")?;
            }
            Shape::Rounds => {
                writeln!(out, "{SIGNATURE}\n(assert (distinct (f a) (f b)))")?;
                return (0..n.div_ceil(10)).try_for_each(|i| {
                    writeln!(out, "(push 1) (declare-const x{i} U)")?;
                    writeln!(out, "(assert (= a x{i})) (assert (= x{i} b)) (check-sat) (pop 1)")
                });
            }
        }
        writeln!(out, "(check-sat)")
    }
}

fn declare(out: &mut impl Write, preamble: &str, count: usize, sort: &str) -> io::Result<()> {
    writeln!(out, "{preamble}")?;
    (0..count).try_for_each(|i| writeln!(out, "(declare-const x{i} {sort})"))
}
