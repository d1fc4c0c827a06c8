//! The tokens that the grammar sees, and the contexts that decide between them.

use crate::Command;
use crate::error::Position;
use crate::names::Name;

/// A symbol and where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    pub(crate) name: Name,
    pub(crate) position: Position,
}

/// A terminal of `grammar.lalrpop`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phrase {
    Open,
    Close,
    Empty,
    /// An index into the symbols of the command.
    Symbol(u32),
    Keyword,
    Named,
    Weight,
    Id,
    Numeral,
    Number,
    String,
    /// A whole term, which is on the operand stack.
    Term,
    Function,
    Let,
    Variable,
    VariableTerm,
    /// One or more whole bindings.
    Bindings,
    Annotation,
    As,
    Indexed,
    /// The start of a tester like `(_ is (red () Colour))`, up to the name.
    Signature,
    Match,
    /// The start of a case of `match`, which binds this many variables.
    Case(u32),
    Assert,
    AssertTerm,
    DeclareFun,
    DeclareConst,
    DeclareSort,
    DefineFun,
    DefineConst,
    DefineSort,
    DeclareSortParameter,
    DeclareDatatype,
    DeclareDatatypes,
    AssertSoft,
    Minimize,
    Maximize,
    GetObjectives,
    CheckSat,
    CheckSatAssuming,
    CheckSatUsing,
    GetValue,
    Eval,
    ModelAdd,
    ModelDel,
    Reset,
    ResetAssertions,
    Push,
    Pop,
    SetLogic,
    SetOption,
    SetInfo,
    GetOption,
    GetInfo,
    Echo,
    /// A command without arguments.
    BareCommand,
    End,
}

impl Phrase {
    /// Whether it starts a command that adds to the objectives.
    pub(crate) fn is_objective(self) -> bool {
        matches!(self, Phrase::AssertSoft | Phrase::Minimize | Phrase::Maximize)
    }
}

/// What comes next, which decides whether a symbol is resolved as a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    /// Terms whose leaves the grammar need not see.
    Arguments,
    Term,
    /// One term, and then the end.
    OneTerm,
    /// One term, and then attributes.
    Annotated,
    /// An `(as …)` in place of a function, and then arguments.
    Qualified,
    /// A list of terms.
    TermList,
    /// Applications that the grammar has yet to be told of, and then arguments.
    Owed,
    /// A list of bindings, and then a term.
    Let,
    Bindings,
    /// The subject of `match`, and then a list of cases.
    Matched,
    CaseList,
    Cases,
    /// The keyword `:weight` has been read, and its term comes next.
    Weight,
    /// The three parts of a definition before its body.
    DefinedName,
    DefinedParameters,
    DefinedSort,
    /// The name in `define-const`.
    DefinedConstant,
    /// Anything but terms.
    Plain,
    Commands,
    End,
}

impl Context {
    /// The context after one s-expression.
    #[inline]
    pub(crate) fn next(self) -> Context {
        match self {
            Context::OneTerm => Context::End,
            Context::Annotated | Context::TermList => Context::Plain,
            Context::Matched => Context::CaseList,
            Context::CaseList => Context::Plain,
            Context::Weight => Context::Annotated,
            Context::Qualified => Context::Arguments,
            Context::DefinedName => Context::DefinedParameters,
            Context::DefinedParameters | Context::DefinedConstant => Context::DefinedSort,
            Context::Let | Context::DefinedSort => Context::Term,
            other => other,
        }
    }
}

/// The standard's commands that the grammar has rules for, with the context of their arguments.
pub(crate) const COMMANDS: [(&str, Phrase, Context); 22] = [
    ("check-sat", Phrase::CheckSat, Context::Term),
    ("push", Phrase::Push, Context::Plain),
    ("pop", Phrase::Pop, Context::Plain),
    ("assert", Phrase::Assert, Context::Term),
    ("declare-fun", Phrase::DeclareFun, Context::Plain),
    ("declare-const", Phrase::DeclareConst, Context::Plain),
    ("declare-sort", Phrase::DeclareSort, Context::Plain),
    ("declare-datatype", Phrase::DeclareDatatype, Context::Plain),
    ("declare-datatypes", Phrase::DeclareDatatypes, Context::Plain),
    ("define-fun", Phrase::DefineFun, Context::DefinedName),
    ("define-const", Phrase::DefineConst, Context::DefinedConstant),
    ("define-sort", Phrase::DefineSort, Context::Plain),
    ("check-sat-assuming", Phrase::CheckSatAssuming, Context::TermList),
    ("get-value", Phrase::GetValue, Context::TermList),
    ("set-logic", Phrase::SetLogic, Context::Plain),
    ("set-option", Phrase::SetOption, Context::Plain),
    ("set-info", Phrase::SetInfo, Context::Plain),
    ("get-option", Phrase::GetOption, Context::Plain),
    ("get-info", Phrase::GetInfo, Context::Plain),
    ("echo", Phrase::Echo, Context::Plain),
    ("reset", Phrase::Reset, Context::Plain),
    ("reset-assertions", Phrase::ResetAssertions, Context::Plain),
];

/// The same for commands whose names SMT-LIB 2.6 does not reserve.
pub(crate) const EXTRA_COMMANDS: [(&str, Phrase, Context); 9] = [
    ("assert-soft", Phrase::AssertSoft, Context::Annotated),
    ("minimize", Phrase::Minimize, Context::Annotated),
    ("maximize", Phrase::Maximize, Context::Annotated),
    ("get-objectives", Phrase::GetObjectives, Context::Plain),
    ("declare-sort-parameter", Phrase::DeclareSortParameter, Context::Plain),
    ("check-sat-using", Phrase::CheckSatUsing, Context::Plain),
    ("eval", Phrase::Eval, Context::Annotated),
    ("model-add", Phrase::ModelAdd, Context::DefinedName),
    ("model-del", Phrase::ModelDel, Context::Plain),
];

pub(crate) static BARE_COMMANDS: [(&str, Command); 7] = [
    ("exit", Command::Exit),
    ("get-assertions", Command::GetAssertions),
    ("get-assignment", Command::GetAssignment),
    ("get-model", Command::GetModel),
    ("get-proof", Command::GetProof),
    ("get-unsat-assumptions", Command::GetUnsatAssumptions),
    ("get-unsat-core", Command::GetUnsatCore),
];
