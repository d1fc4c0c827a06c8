//! What the reader makes of good and bad input, however that input is cut up or encoded.

use std::io::{self, Read};

use smtlib::{Command, ErrorKind, Reader, Script, Token, limits, print};
use terms::Terms;

const PRELUDE: &str = "(declare-sort U 0) (declare-fun a () U) (declare-fun b () U) (declare-fun p () Bool) \
    (declare-fun f (U) U) (declare-fun x () Int) (define-fun same ((u U) (v U)) Bool (= u v))\n";

/// Gives a few bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.1.min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

/// One line for each error and each command but declarations.
fn transcript_of(source: impl Read, is_batched: bool, joins_chains: bool) -> Vec<String> {
    let (mut terms, mut lines) = (Terms::new(), Vec::new());
    let mut reader = Reader::new(source, &terms);
    reader.join_chains(joins_chains);
    loop {
        let command = match is_batched {
            true => reader.command_after_assertions(&mut terms, |terms, term| {
                lines.push(print::shared_term(terms, term).to_string());
                true
            }),
            false => reader.command(&mut terms),
        };
        lines.push(match command {
            Ok(None) => return lines,
            Ok(Some(Command::Done)) => continue,
            Ok(Some(Command::Assert(term, _))) => print::shared_term(&terms, term).to_string(),
            Ok(Some(Command::GetValue(_))) => reader.written_terms().join(", "),
            Ok(Some(command)) => format!("{command:?}"),
            Err(error) => format!("{:?} {error}", error.kind),
        });
    }
}

/// Single bytes keep every shortcut from applying, so this also holds the shortcuts to the grammar.
fn checked_transcript(bytes: &[u8], joins_chains: bool) -> Vec<String> {
    let whole = transcript_of(bytes, true, joins_chains);
    assert_eq!(transcript_of(Trickle(bytes, 1), false, joins_chains), whole);
    assert_eq!(transcript_of(Trickle(bytes, 23), true, joins_chains), whole);
    whole
}

fn transcript(bytes: &[u8]) -> Vec<String> {
    checked_transcript(bytes, false)
}

fn after_prelude(text: &str) -> Vec<String> {
    transcript(format!("{PRELUDE}{text}").as_bytes())
}

fn joined(text: &str) -> Vec<String> {
    let constants = "(declare-const q Bool) (declare-const r Bool) (declare-const s Bool)";
    checked_transcript(format!("{constants} {PRELUDE}{text}").as_bytes(), true)
}

#[test]
fn chains_are_joined_only_where_they_are_directly_nested() {
    let cases = [
        ("(and (and (and p q) r) s)", "(and p q r s)"),
        ("(or p (or q (or r s)))", "(or r s q p)"),
        ("(and (and p q) (and r s))", "(and p q r s)"),
        ("(and (and p q) (or (or q r) (and (and r s) p)) s)", "(and p q (or q r (and r s p)) s)"),
        ("(and (and p q) (not (not (and r s))))", "(and p q (not (not (and r s))))"),
        ("(and (and p false) (and) true)", "(and p false)"),
        ("(or (or p true) (or) false)", "(or p true)"),
        ("(and (let ((v p)) (and v q)) (! (and r s) :named n))", "(and (and p q) (and r s))"),
        ("((as and Bool) ((as and Bool) p q) r)", "(and p q r)"),
        ("(xor (xor p q) (=> (=> r s) p))", "(xor (xor p q) (=> (=> r s) p))"),
    ];
    for (written, read) in cases {
        assert_eq!(joined(&format!("(assert {written})")), [read]);
    }
}

#[test]
fn joining_chains_alters_no_error_and_keeps_nothing_of_a_failed_command() {
    for faulty in ["(and (and p p) a)", "(or (or p (or p a)) p)", "(and (and p p) (and p unknown))"] {
        let text = format!("(assert {faulty}) (assert (and p (not p)))");
        let lines = joined(&text);
        assert!(lines[0].starts_with("Invalid"), "{lines:?}");
        assert_eq!(lines, after_prelude(&text));
    }
}

#[test]
fn terms_mean_what_the_standard_says() {
    let cases = [
        ("(assert(= a(f b)))", "(= a (f b))"),
        ("( assert ; (\n\t( = |a| b;)\n) )", "(= a b)"),
        ("(assert (let ((a b) (b a)) (= a b)))", "(= b a)"),
        ("(assert (= (let ((a b)) a) a))", "(= b a)"),
        ("(assert (let ((f a)) (let ((f (let ((c f)) c)) (and p)) (= f b))))", "(= a b)"),
        ("(assert (let ((b a)) (same b (f b))))", "(= a (f a))"),
        ("(define-fun flip ((u U) (v U)) Bool (same v u)) (assert (flip a b))", "(= b a)"),
        ("(define-fun is-a ((u U)) Bool (= u a)) (assert (let ((a b)) (is-a a)))", "(= b a)"),
        (
            "(define-const c U (f a)) (assert (= c (as c U) ((as f U) b)))",
            "(let ((?0 (f a))) (= ?0 ?0 (f b)))",
        ),
        ("(assert (or (! p :weight 2 :named q :pattern ((g :k \"(\") ()) :flag) q))", "(or p p)"),
        ("(assert (< x -3 007 18446744073709551616))", "(< x -3 7 18446744073709551616)"),
        ("(declare-fun |let| () Bool) (declare-const || Bool) (assert (or |let| ||))", "(or |let| ||)"),
        ("(declare-fun |1| () Int) (assert (< 1 |1|))", "(< 1 |1|)"),
        ("(declare-fun mod (U) U) (declare-fun push () U) (assert (= (mod a) push))", "(= (mod a) |push|)"),
        (
            "(declare-const a-name-longer-than-a-window Bool) (assert |a-name-longer-than-a-window|)",
            "a-name-longer-than-a-window",
        ),
        ("(assert (and (or)))", "(and (or))"),
        ("(assert (! (and or (distinct a))))", "(and (or) true)"),
        (
            "(assert (implies p (iff p (< (if p 1 x) (+ p x)))))",
            "(=> p (= p (< (ite p 1 x) (+ (ite p 1 0) x))))",
        ),
        (
            "(declare-fun iff (U) Bool) (declare-const eval Bool) (assert (or eval (iff a)))",
            "(or eval (iff a))",
        ),
        ("(get-value (a ( f ; c\n |b| ) (same a b)))", "a, (f |b|), (same a b)"),
        ("(echo \"say \"\"(\"\"\")", r#"Echo("say \"(\"")"#),
        ("(set-option :k (1 (2.5 #x1F) :named))", r#"SetOption(":k", Other)"#),
    ];
    for (text, expected) in cases {
        assert_eq!(after_prelude(text), [expected], "{text}");
    }
}

#[test]
fn errors_name_their_cause_and_place_and_cost_one_command() {
    let cases = [
        ("(assert (= a c))", "Invalid 2:14: unknown symbol `c`"),
        ("(assert (and p\n  (= a p)))", "Invalid 3:3: argument 2 of `=` has sort Bool, not U"),
        ("(assert (< x |5|))", "Invalid 2:14: unknown symbol `5`"),
        ("(assert (< x (as |5| Int)))", "Invalid 2:18: unknown symbol `5`"),
        ("(assert (= x pop))", "Invalid 2:14: unknown symbol `pop`"),
        ("(assert (same a))", "Invalid 2:9: `same`: expected 2 argument(s), found 1"),
        ("(assert a)", "Invalid 2:1: the assertion has sort U, not Bool"),
        ("(assert (p p))", "Invalid 2:10: `p` takes no arguments"),
        ("(assert (= f f))", "RefusedAssertion 2:12: `f` needs arguments"),
        ("(assert)", "Invalid 2:8: expected a term, found `)`"),
        ("(push 1 ())", "Invalid 2:9: expected `)`, found `()`"),
        ("(assert (let ((q p p)) q))", "Invalid 2:20: expected `)`, found a term"),
        ("(assert p p)", "Invalid 2:11: expected `)`, found a term"),
        ("(assert (let ((q p) (q p)) q))", "RefusedAssertion 2:14: `q` is bound twice in this list"),
        ("(assert (let ((p a)) (not p)))", "Invalid 2:22: argument 1 of `not` has sort U, not Bool"),
        ("(assert (= (as a Bool) p))", "Invalid 2:12: the term under `as` has sort U, not Bool"),
        ("(declare-fun a () U)", "Invalid 2:14: `a` is already declared"),
        ("(declare-fun and () U)", "Refused 2:14: `and` is a built-in operator"),
        ("(declare-fun c () V)", "Invalid 2:19: unknown sort `V`"),
        ("(declare-fun c () (U U))", "Invalid 2:20: the sort `U` takes 0 argument(s), not 1"),
        ("(define-fun g ((p U)) Bool p)", "Invalid 2:1: the body of the definition has sort U, not Bool"),
        (
            "(define-fun g ((u U)) U (! (f u) :named n))",
            "Invalid 2:41: a named term cannot depend on parameters",
        ),
        ("(ASSERT p)", "Invalid 2:2: commands are written in lower case: `assert`, not `ASSERT`"),
        ("(echo “hi”)", "Invalid 2:7: a curly quote, as word processors write; use a straight \""),
        ("\u{1B}[0m", "Invalid 2:1: a terminal colour code; save the text without colours"),
        ("(set-info :x |é|  12ab)", "Refused 2:19: `12ab` is neither a number nor a symbol"),
        ("stray \"(\" text)", "Invalid 2:1: expected `(` to start a command, found `stray`"),
        (")", "Invalid 2:1: this `)` closes nothing"),
        ("(declare-const r String)", "Refused 2:18: the sort `String` is outside QF_UFIDL"),
        (
            "(declare-const v (_ BitVec 8))",
            "Refused 2:19: an indexed sort, such as a bit-vector, is outside QF_UFIDL",
        ),
        (
            "(declare-datatype T ((t (n Int))))",
            "Refused 2:25: a datatype with fields or parameters is outside QF_UFIDL",
        ),
        (
            "(assert (is_int 1.5))",
            "RefusedAssertion 2:10: `is_int`, from mixed arithmetic, is outside QF_UFIDL",
        ),
        ("(assert-soft p :weight x)", "RefusedAssertion 2:1: the weight must be a number"),
        ("(assert (forall ((u U)) p))", "RefusedAssertion 2:10: the quantifier `forall` is outside QF_UFIDL"),
        ("(assert (select m x))", "RefusedAssertion 2:10: `select`, from arrays, is outside QF_UFIDL"),
        (
            "(assert ((_ divisible 2) x))",
            "RefusedAssertion 2:11: an indexed identifier, as for bit-vectors, is outside QF_UFIDL",
        ),
        (
            "(define-fun-rec g () Int (+ g 1))",
            "RefusedAssertion 2:2: a recursive definition is outside QF_UFIDL",
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(after_prelude(&format!("{text} (assert p)")), [expected, "p"], "{text}");
    }
}

#[test]
fn a_missing_parenthesis_is_reported_where_its_command_opens() {
    for (text, missing) in [
        ("(assert (or p (not p)", 2),
        ("(assert p", 1),
        ("(declare-const y Int", 1),
        ("(declare-fun g (U U", 2),
        ("(check-sat", 1),
    ] {
        let expected =
            format!("Invalid 2:1: this command is missing {missing} `)` before the next one, at 3:1");
        assert_eq!(after_prelude(&format!("{text}\n(assert p) (check-sat)")), [expected], "{text}");
    }
}

#[test]
fn refusals_spread_to_their_users_until_they_are_popped() {
    let lines = after_prelude(
        "(push 1) (declare-const r String) (assert (< r r)) (define-fun s () Bool (= r r)) (assert s) (assert c) \
         (pop 1) (assert c) (declare-const r Bool) (assert r)",
    );
    let kinds: Vec<_> = lines.iter().filter_map(|line| line.split(' ').next()).collect();
    let refused = "RefusedAssertion";
    assert_eq!(
        kinds,
        ["Rescope", "Refused", refused, "Refused", refused, refused, "Rescope", "Invalid", "r"]
    );
}

#[test]
fn failed_commands_and_popped_scopes_leave_no_names() {
    let lines = after_prelude(
        "(assert (and (! p :named n) (< 5 x) c)) (assert n) (push 1) (declare-sort V 0) (declare-const n V) (pop 1) \
         (declare-sort V 1) (declare-const n Bool) (assert (= n (< 6 x 5)))",
    );
    assert_eq!([&lines[1], &lines[4]], ["Invalid 2:49: unknown symbol `n`", "(= n (< 6 x 5))"]);
}

#[test]
fn sort_aliases_expand() {
    let text = "(declare-sort Pair 2) (define-sort Flip (X Y) (Pair Y X)) (define-sort Twice (Y) (Flip Y (Flip Y U))) \
        (declare-const c (Twice Int)) (assert c)";
    assert!(after_prelude(text)[0].ends_with("has sort (Pair (Pair U Int) Int), not Bool"));
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = "; größe\n(declare-const p Bool)\n(echo \"é\")\n(assert (or p\n  q))\n(assert p)";
    let expected = [r#"Echo("é")"#, "Invalid 5:3: unknown symbol `q`", "p"];
    let marked = format!("\u{FEFF}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let files: [Vec<u8>; 9] = [
        text.into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|character| character as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
    ];
    for file in files {
        assert_eq!(transcript(&file), expected, "{file:?}");
    }
}

#[test]
fn other_formats_and_cut_files_are_named_once() {
    let cases: [(&[u8], &str); 9] = [
        (b"(benchmark old :logic QF_UF :formula true)", "SMT-LIB 1"),
        (b"c comment (x)\np cnf 1 1\n1 0\n", "DIMACS"),
        (b"p cnf 1 1\n1 0\n", "DIMACS"),
        (b"\x1F\x8B\x08\0(((", "gzip"),
        (b"\x28\xB5\x2F\xFD((", "zstd"),
        (b"\xFD7zXZ\0", "xz"),
        (b"(assert (and true (not", "3 unclosed `(` from here on; is a `)` missing, or is it truncated?"),
        (b"(set-info :source |cut", "never closed"),
        (b"(echo \"cut", "never closed"),
    ];
    for (file, cause) in cases {
        let lines = transcript(file);
        assert!(lines.len() == 1 && lines[0].contains(cause), "{lines:?}");
    }
}

#[test]
fn nothing_is_read_past_a_command() {
    struct Forbidden;
    impl Read for Forbidden {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("a client would wait for ever");
        }
    }
    for text in
        ["(check-sat)", "(assert true)", "(declare-fun p () Bool)", "(get-value (1))", "(assert c)", "(pop)"]
    {
        let mut terms = Terms::new();
        let mut reader = Reader::new(text.as_bytes().chain(Forbidden), &terms);
        assert_ne!(reader.command(&mut terms), Ok(None));
    }
}

#[test]
fn shortcuts_agree_with_the_grammar_on_generated_and_damaged_scripts() {
    use generate::random::{Kind, Size};
    for kind in Kind::all() {
        for seed in 0..10 {
            let mut text = kind.session(Size::Small, seed).to_string().into_bytes();
            assert!(transcript(&text).len() > 1);
            for (step, byte) in b"() |x\"".iter().enumerate() {
                let at = (text.len() / 7 * (6 - step) + seed as usize) % text.len();
                text[at] = *byte;
                transcript(&text);
            }
        }
    }
}

#[test]
fn deep_terms_are_read_and_printed_without_recursion() {
    const DEPTH: usize = 200_000;
    let negations = format!("{}p{}", "(not ".repeat(DEPTH), ")".repeat(DEPTH));
    let bindings = format!("{}p{}", "(let ((p (not p))) ".repeat(DEPTH), ")".repeat(DEPTH));
    let text = format!("{PRELUDE}(assert {negations}) (assert {bindings})");
    let script = Script::read(text.as_bytes()).unwrap();
    assert_eq!(script.assertions[0].term, script.assertions[1].term);
    assert!(print::term(&script.terms, script.assertions[0].term).to_string() == negations);
}

#[test]
fn commands_past_a_limit_are_refused_and_skipped() {
    let (wide, depth) = ("u ".repeat(10_000), limits::SORT_SIZE);
    let calls: String = (0..1_000).map(|number| format!("(wide {number})")).collect();
    let cases = [
        (format!("(assert |{}|)", "x".repeat(limits::TOKEN_BYTES)), "bytes in a token"),
        (
            format!("(set-info :k {}0{})", "(".repeat(limits::NESTING), ")".repeat(limits::NESTING)),
            "nested parentheses",
        ),
        (
            format!("(declare-sort L 1) (declare-const c {}U{})", "(L ".repeat(depth), ")".repeat(depth)),
            "in a sort",
        ),
        (
            format!("(define-fun wide ((u Int)) Bool (= {wide})) (assert (or {calls}))"),
            "from macros in a command",
        ),
    ];
    for (text, unit) in cases {
        let lines = transcript_of(format!("{PRELUDE}{text} (assert p)").as_bytes(), true, false);
        assert!(lines[0].starts_with("Refused") && lines[0].ends_with(unit) && lines[1] == "p", "{lines:?}");
    }
}

#[test]
fn an_error_has_an_excerpt_and_a_near_miss() {
    let text = format!(
        "(declare-const |größe| Bool) (declare-const count Int)\r\n{}(assert (= |größe|\r\n (< cuont 1)))",
        " ".repeat(100_000)
    );
    let mut terms = Terms::new();
    let mut reader = Reader::new(text.as_bytes(), &terms);
    let error = reader.command_after_assertions(&mut terms, |_, _| true).unwrap_err();
    let excerpt = reader.excerpt(error.position).unwrap();
    assert_eq!((error.kind, excerpt.text.as_str(), excerpt.caret), (ErrorKind::Invalid, " (< cuont 1)))", 4));
    assert_eq!(reader.near_miss(&error.unknown.unwrap()).as_deref(), Some("count"));
    assert_eq!(reader.near_miss("nothing-like-it"), None);
}

#[test]
fn a_script_gives_its_scope_to_other_text() {
    let text = format!(
        "{PRELUDE}(push 2) (assert false) (pop 1) (assert (! p :named n)) (check-sat-assuming ((= a b)))"
    );
    let Script { mut terms, assertions, reader } = Script::read(text.as_bytes()).unwrap();
    assert_eq!(
        assertions.iter().map(|assertion| assertion.name.as_deref()).collect::<Vec<_>>(),
        [Some("n"), None]
    );
    let mut reader = reader.with_source(&b"(cl n (! (same a b) :named e) e) 1/2"[..], &terms);
    assert_eq!(reader.token().unwrap().unwrap().0, Token::Open);
    assert_eq!(reader.token().unwrap().unwrap().0, Token::Symbol("cl".into()));
    for index in [0, 1, 1] {
        assert_eq!(reader.term(&mut terms), Ok(assertions[index].term));
    }
    assert_eq!(reader.token().unwrap().unwrap().0, Token::Close);
    assert_eq!(reader.token().unwrap().unwrap().0, Token::Number("1/2".into()));
}

#[test]
fn a_datatype_that_ends_too_soon_is_refused_at_its_own_parenthesis() {
    let lines = checked_transcript(b"(assert (not unknown))\n(declare-datatype )", false);
    assert!(lines[1].starts_with("Refused 2:19: a datatype"), "{lines:?}");
}
