//! The rules that proofs are made of. The last three are not Alethe's.

macro_rules! rules {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Rule {
            $($variant,)*
        }

        impl Rule {
            pub(crate) const NAMES: &[&str] = &[$($name),*];

            pub(crate) fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }
    };
}

rules! {
    Assume "assume",
    Resolution "resolution",
    Contraction "contraction",
    True "true",
    False "false",
    NotNot "not_not",
    And "and",
    Or "or",
    AndPos "and_pos",
    AndNeg "and_neg",
    OrPos "or_pos",
    OrNeg "or_neg",
    ImpliesPos "implies_pos",
    ImpliesNeg1 "implies_neg1",
    ImpliesNeg2 "implies_neg2",
    XorPos1 "xor_pos1",
    XorPos2 "xor_pos2",
    XorNeg1 "xor_neg1",
    XorNeg2 "xor_neg2",
    Equiv1 "equiv1",
    Equiv2 "equiv2",
    EquivPos1 "equiv_pos1",
    EquivPos2 "equiv_pos2",
    EquivNeg1 "equiv_neg1",
    EquivNeg2 "equiv_neg2",
    ItePos1 "ite_pos1",
    ItePos2 "ite_pos2",
    IteNeg1 "ite_neg1",
    IteNeg2 "ite_neg2",
    Ite1 "ite1",
    Ite2 "ite2",
    IteIntro "ite_intro",
    DistinctElim "distinct_elim",
    NaryElim "nary_elim",
    EqReflexive "eq_reflexive",
    EqTransitive "eq_transitive",
    EqCongruent "eq_congruent",
    LaGeneric "la_generic",
    LaDisequality "la_disequality",
    PolySimp "poly_simp",
    DivSimplify "div_simplify",
    ModSimplify "mod_simplify",
    Evaluate "evaluate",
    Enumeration "enumeration",
    Leader "leader",
    Symmetry "symmetry",
}
