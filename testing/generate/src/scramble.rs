//! Rewrites a script into one with the same answers, to show that no technique leans on order or names.

use fastrand::Rng;
use hashbrown::{HashMap, HashSet};

use crate::sexp::{self, Sexp, SyntaxError};

const COMMUTATIVE: [&str; 7] = ["and", "or", "xor", "=", "distinct", "+", "*"];

/// Enough to tell most terms apart, while scrambling stays linear.
const FINGERPRINTED_SUBTERMS: usize = 32;

/// Shuffles neighbouring assertions, neighbouring declarations and the arguments of commutative
/// operators, mirrors comparisons, and renames every symbol that the script introduces.
/// Comments and `set-info` are dropped.
pub fn scramble(script: &str, seed: u64) -> Result<String, SyntaxError> {
    let mut rng = Rng::with_seed(seed);
    let mut commands = sexp::parse(script)?;
    commands.retain(|command| command.head() != "set-info");

    let (mut symbols, sorts) = introduced(&commands);
    // A name that serves as a sort too keeps its spelling, since the two live in different name spaces.
    symbols.retain(|name| !sorts.contains(name));
    rng.shuffle(&mut symbols);
    let fresh = (0..).map(|number| format!("x{number}")).filter(|name| !sorts.contains(name));
    let names: HashMap<String, String> = symbols.into_iter().zip(fresh).collect();

    for run in commands.chunk_by_mut(commute) {
        rng.shuffle(run);
    }
    for command in &mut commands {
        let Sexp::List(items) = command else { continue };
        let skipped = if items.first().is_some_and(|head| head.name().starts_with("set-")) { 3 } else { 1 };
        let mut pending: Vec<&mut Sexp> = items.iter_mut().skip(skipped).collect();
        while let Some(item) = pending.pop() {
            let renamed = names.get(item.name());
            let mut rng = Rng::with_seed(fingerprint(item, seed));
            match item {
                Sexp::Atom(token) => renamed.into_iter().for_each(|name| token.clone_from(name)),
                Sexp::List(items) => {
                    if !items.first().is_some_and(|head| names.contains_key(head.name())) {
                        reorder(items, &mut rng);
                    }
                    pending.extend(items);
                }
            }
        }
    }
    Ok(sexp::lines(&commands))
}

fn subterms(root: &Sexp) -> impl Iterator<Item = &Sexp> {
    let mut pending = vec![root];
    std::iter::from_fn(move || pending.pop().inspect(|item| pending.extend(item.items())))
}

/// Seeds the reordering of a term by the term itself, so that its copies stay alike. Otherwise the two
/// in `(< (+ x t) (+ y t))` might no longer cancel.
fn fingerprint(term: &Sexp, seed: u64) -> u64 {
    let bytes = subterms(term).take(FINGERPRINTED_SUBTERMS).flat_map(|item| item.name().bytes());
    bytes.fold(seed, |hash, byte| Rng::with_seed(hash ^ u64::from(byte)).u64(..))
}

/// The names of functions and variables, each once and in order, and the names of sorts.
fn introduced(commands: &[Sexp]) -> (Vec<String>, HashSet<String>) {
    let mut symbols = Vec::new();
    let mut sorts: HashSet<String> = ["Bool", "Int"].map(String::from).into();
    for item in commands.iter().flat_map(subterms) {
        match (item.head(), item.args()) {
            ("declare-sort", [name, ..]) => sorts.extend([name.name().to_owned()]),
            ("define-sort", [name, parameters, ..]) => {
                sorts.extend(parameters.items().iter().chain([name]).map(|sort| sort.name().to_owned()));
            }
            ("declare-fun" | "declare-const" | "define-const", [name, ..]) => symbols.push(name.name()),
            ("define-fun", [name, parameters, ..]) => {
                symbols.extend(parameters.items().iter().map(Sexp::head).chain([name.name()]));
            }
            ("let", [bindings, ..]) => symbols.extend(bindings.items().iter().map(Sexp::head)),
            ("!", attributes) => {
                let labels = attributes.windows(2).filter(|pair| pair[0].name() == ":named");
                symbols.extend(labels.map(|pair| pair[1].name()));
            }
            _ => {}
        }
    }
    let mut seen = HashSet::new();
    symbols.retain(|name| !name.is_empty() && seen.insert(*name));
    (symbols.into_iter().map(String::from).collect(), sorts)
}

/// Whether two neighbouring commands may change places.
fn commute(first: &Sexp, second: &Sexp) -> bool {
    let declares = |command: &Sexp| matches!(command.head(), "declare-fun" | "declare-const");
    declares(first) && declares(second) || is_plain_assertion(first) && is_plain_assertion(second)
}

/// A label is a definition, which later assertions may use.
fn is_plain_assertion(command: &Sexp) -> bool {
    command.head() == "assert" && subterms(command).all(|item| item.head() != "!")
}

fn reorder(application: &mut [Sexp], rng: &mut Rng) {
    let [operator, args @ ..] = application else { return };
    let mirrored = match operator.name() {
        "<" => ">",
        ">" => "<",
        "<=" => ">=",
        ">=" => "<=",
        name if COMMUTATIVE.contains(&name) => return rng.shuffle(args),
        _ => return,
    };
    if rng.bool() {
        *operator = Sexp::Atom(mirrored.to_owned());
        args.reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_change_and_sorts_stay() {
        let script = "(declare-sort x0 0) (declare-const |a| x0) (assert (= a |a|)) (set-info :status sat)";
        let expected = "(declare-sort x0 0)\n(declare-const x1 x0)\n(assert (= x1 x1))\n";
        assert_eq!(scramble(script, 1).unwrap(), expected);
    }

    #[test]
    fn assertions_move_but_never_past_a_query() {
        let script = "(assert true) (assert false) (check-sat) (assert (not true))";
        let outcomes: HashSet<String> = (0..20).map(|seed| scramble(script, seed).unwrap()).collect();
        assert_eq!(outcomes.len(), 2);
        assert!(outcomes.iter().all(|text| text.ends_with("(check-sat)\n(assert (not true))\n")));
    }

    #[test]
    fn copies_of_a_term_stay_alike() {
        for seed in 0..20 {
            let text = scramble("(assert (=> (or a (< b c) d) (or a (< b c) d)))", seed).unwrap();
            let commands = sexp::parse(&text).unwrap();
            let sides = commands[0].args()[0].args();
            assert_eq!(sides[0], sides[1]);
        }
    }

    #[test]
    fn deep_terms_need_no_stack() {
        let script = format!("(assert {}true{})\n", "(not ".repeat(200_000), ")".repeat(200_000));
        assert!(scramble(&script, 0).unwrap() == script);
    }
}
