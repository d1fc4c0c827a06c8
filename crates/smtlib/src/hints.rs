//! Messages that name the likely cause of bad input.

use crate::encoding::decode;
use crate::error::{Error, ErrorKind, Position};
use crate::input::Input;
use crate::phrase::{BARE_COMMANDS, COMMANDS, EXTRA_COMMANDS, Phrase};

/// Text from the input, shortened and on one line, for a message.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 80;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}

pub(crate) fn command_names() -> impl Iterator<Item = &'static str> {
    standard_command_names().chain(EXTRA_COMMANDS.iter().map(|row| row.0))
}

pub(crate) fn standard_command_names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|row| row.0).chain(BARE_COMMANDS.iter().map(|row| row.0))
}

/// The candidate that `text` is most likely a slip for.
pub(crate) fn near_miss(text: &str, candidates: impl Iterator<Item = String>) -> Option<String> {
    const LONGEST: usize = 100;
    let (text, allowed) = (text.to_lowercase(), text.len() / 3);
    let close =
        candidates.filter(|other| text.len() <= LONGEST && other.len().abs_diff(text.len()) <= allowed);
    let scored = close.map(|other| (strsim::osa_distance(&text, &other.to_lowercase()), other));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, other)| other)
}

pub(crate) fn stray_character(character: char) -> String {
    match character {
        // The last four are how Windows-1252 quotes read as Latin-1.
        '“' | '”' | '„' | '‘' | '’' | '\u{91}'..='\u{94}' => {
            "a curly quote, as word processors write; use a straight \"".to_owned()
        }
        '\u{1B}' => "a terminal colour code; save the text without colours".to_owned(),
        '\u{A0}' => "a no-break space; use a plain one".to_owned(),
        '−' | '–' | '—' => format!("the dash `{character}`; use a plain -"),
        _ if character.is_control() => format!("unexpected control character U+{:04X}", character as u32),
        _ => format!("unexpected character `{character}`; a symbol with it must be between bars"),
    }
}

/// The error for input that is not a parenthesis where a command should start.
#[cold]
pub(crate) fn outside_command(input: &mut Input) -> Box<Error> {
    let position = input.position();
    let mut comes = |text: &[u8]| text.iter().enumerate().all(|(at, &byte)| input.peek(at) == Ok(Some(byte)));
    let is_comment =
        position == Position { line: 1, column: 1 } && (comes(b"c ") || comes(b"c\n") || comes(b"c\r"));
    let is_dimacs = is_comment || comes(b"p cnf") || comes(b"p wcnf");
    if is_dimacs {
        return position.error(ErrorKind::Foreign, "the input looks like DIMACS CNF, not SMT-LIB 2");
    }
    match input.lexeme() {
        Err(error) => error,
        Ok(_) if input.rest().starts_with(b")") => position.invalid("this `)` closes nothing"),
        Ok(found) => {
            let text = quote(&decode(&input.rest()[..found.map_or(0, |(_, length)| length)]));
            position.invalid(format_args!("expected `(` to start a command, found {text}"))
        }
    }
}

#[cold]
pub(crate) fn unknown_command(word: &[u8], position: Position) -> Box<Error> {
    let word = decode(word);
    let lower = word.to_lowercase();
    match &*word {
        "benchmark" => position.error(ErrorKind::Foreign, "the input is SMT-LIB 1; only SMT-LIB 2 is read"),
        "declare-codatatypes" => position.outside("a codatatype"),
        // A recursive definition is a quantified assertion, and may have no model.
        "define-fun-rec" | "define-funs-rec" => Box::new(Error {
            kind: ErrorKind::RefusedAssertion,
            ..*position.outside("a recursive definition")
        }),
        "assert-not" | "assume" | "include" | "block-model" | "block-model-values" | "declare-heap" => {
            position.error(ErrorKind::RefusedAssertion, format_args!("the command `{word}` is not supported"))
        }
        "declare-var" | "declare-rel" | "declare-map" | "declare-codatatype" | "declare-oracle-fun"
        | "declare-pool" | "define" | "declare-sorts" | "declare-funs" | "declare-preds" => {
            position.refused(format_args!("the command `{word}` is not supported"))
        }
        _ if command_names().any(|name| name == lower) => {
            position.invalid(format_args!("commands are written in lower case: `{lower}`, not `{word}`"))
        }
        _ => {
            let mut error = position.invalid(format_args!("unknown command {}", quote(&word)));
            error.unknown = Some(word.into_owned());
            error
        }
    }
}

/// Words the grammar's complaint about a token.
pub(crate) fn unexpected(found: Phrase, expected: &[String]) -> String {
    let found = match found {
        Phrase::Close => "`)`",
        Phrase::Empty => "`()`",
        Phrase::Symbol(_) => "a symbol",
        Phrase::Keyword | Phrase::Named | Phrase::Weight | Phrase::Id => "a keyword",
        Phrase::Numeral | Phrase::Number => "a number",
        Phrase::String => "a string",
        Phrase::Term | Phrase::Function | Phrase::Let | Phrase::Annotation | Phrase::As | Phrase::Match => {
            "a term"
        }
        _ => "`(`",
    };
    let allows = |terminal: &str| expected.iter().any(|other| other.trim_matches('"') == terminal);
    let choices = [
        (allows("term"), "a term"),
        (allows("(as") && !allows("term"), "a function"),
        (allows("(variable"), "a binding like `(x term)`"),
        (allows("(pattern"), "a case like `(constructor term)`"),
        (allows(":weight"), "`:weight`"),
        (allows(":id"), "`:id`"),
        (allows("symbol"), "a symbol"),
        (allows("keyword"), "a keyword"),
        (allows("numeral"), "a numeral"),
        (allows("string"), "a string"),
        (allows("(") && !allows("term"), "`(`"),
        (allows(")"), "`)`"),
    ];
    let choices: Vec<_> = choices.iter().filter(|choice| choice.0).map(|choice| choice.1).collect();
    format!("expected {}, found {found}", choices.join(" or "))
}

/// Where a function of this name is from. Other solvers may accept it, so it is refused and not invalid.
pub(crate) fn theory_of_function(name: &str) -> Option<&'static str> {
    const BIT_VECTOR_STEMS: &str = "not and or neg add mul udiv urem shl lshr ult nand nor xor xnor comp sub \
        sdiv srem smod ashr ule ugt uge slt sle sgt sge 2nat 2int";
    let is_bit_vector_stem = |stem| BIT_VECTOR_STEMS.split(' ').any(|other| other == stem);
    let is_among = |names: &str| names.split(' ').any(|other| other == name);
    Some(match (name, name.split_once('.').map_or("", |(prefix, _)| prefix)) {
        ("to_int" | "is_int", _) | (_, "real") => "mixed arithmetic",
        _ if name.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) => {
            "Z3's own spellings"
        }
        ("equals" | "equiv" | "&&" | "if_then_else" | "~" | "div0" | "mod0" | "/0" | "^0", _) => {
            "Z3's own spellings"
        }
        (_, "ff") => "finite fields",
        _ if is_among("^ ** rem divisible iand pi euler exp sqrt sin cos tan sec csc cot sinh cosh tanh")
            || is_among("asin acos atan asinh acosh atanh arcsin arccos arctan arcsec arccsc arccot") =>
        {
            "non-linear arithmetic"
        }
        (_, "int") => "non-linear arithmetic",
        _ if is_among("select store const default eqrange array-ext") => "arrays",
        _ if is_among("union intersection setminus complement subset tuple bag") => "collections",
        ("nil" | "insert" | "is-nil" | "is-insert", _) => "Z3's lists",
        ("sep" | "pto" | "wand", _) | (_, "sep") => "separation logic",
        ("lambda" | "@" | "witness" | "choice", _) => "higher-order functions",
        ("bit0" | "bit1" | "mkbv" | "ext_rotate_left" | "ext_rotate_right", _) => "bit-vectors",
        ("concat" | "ubv_to_int" | "sbv_to_int", _) => "bit-vectors",
        _ if name.strip_prefix("bv").is_some_and(is_bit_vector_stem) => "bit-vectors",
        ("fp" | "RNE" | "RNA" | "RTP" | "RTN" | "RTZ", _) | (_, "fp") => "floating point",
        _ if name.starts_with("roundNearest") || name.starts_with("roundToward") => "floating point",
        (_, "str" | "re" | "seq" | "char") => "strings and sequences",
        (_, "set" | "bag" | "rel" | "table" | "tuple" | "nullable") => "collections",
        _ => return None,
    })
}

pub(crate) fn is_theory_sort(name: &str) -> bool {
    const SORTS: &str = "Array String RegLan RoundingMode Float16 Float32 Float64 Float128 Seq Set Bag \
        List Tuple UnitTuple Relation Table Nullable FiniteSet RegEx StringSequence Unicode bool ->";
    SORTS.split(' ').any(|sort| sort == name)
}
