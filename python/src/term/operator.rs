//! The built-in operators and their spellings.

use std::ops::RangeInclusive;

use congrua::Op;

macro_rules! operators {
    ($($variant:ident $name:literal $python:literal $op:expr,)*) => {
        /// An operator. Unlike SMT-LIB's, comparisons and implications do not chain.
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Operator {
            $($variant,)*
        }

        impl Operator {
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The SMT-LIB spelling.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The Python spelling.
            pub fn python(self) -> &'static str {
                match self {
                    $(Self::$variant => $python,)*
                }
            }

            /// The library's operator, unless it has a method for this one.
            pub fn op(self) -> Option<Op> {
                match self {
                    $(Self::$variant => $op,)*
                }
            }
        }
    };
}

operators! {
    Not "not" "Not" Some(Op::Not),
    And "and" "And" Some(Op::And),
    Or "or" "Or" Some(Op::Or),
    Xor "xor" "Xor" Some(Op::Xor),
    Implies "=>" "Implies" Some(Op::Implies),
    Ite "ite" "If" Some(Op::Ite),
    Eq "=" "==" Some(Op::Eq),
    Distinct "distinct" "Distinct" Some(Op::Distinct),
    Le "<=" "<=" Some(Op::Le),
    Lt "<" "<" Some(Op::Lt),
    Ge ">=" ">=" Some(Op::Ge),
    Gt ">" ">" Some(Op::Gt),
    Add "+" "+" Some(Op::Add),
    Sub "-" "-" Some(Op::Sub),
    Mul "*" "*" Some(Op::Mul),
    Div "div" "/" Some(Op::Div),
    Mod "mod" "%" Some(Op::Mod),
    Divide "/" "/" None,
    ToReal "to_real" "ToReal" None,
}

impl Operator {
    /// How many arguments it may have. `-` of one argument negates it.
    pub fn arity(self) -> RangeInclusive<usize> {
        use Operator::*;
        match self {
            And | Or => 0..=usize::MAX,
            Add | Sub | Mul | Distinct => 1..=usize::MAX,
            Not | ToReal => 1..=1,
            Xor | Implies | Eq | Le | Lt | Ge | Gt | Div | Mod | Divide => 2..=2,
            Ite => 3..=3,
        }
    }
}
