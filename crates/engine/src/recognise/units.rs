//! Seeing through switches: with `z` assumed, `z ⇒ A` is the fact `A`, which rests on that assumption too.

use hashbrown::HashMap;

use super::{Fact, Facts, Grounds, Reliance};
use crate::formula::{Formula, Formulas, Kind};

/// A switch may turn on another, to this depth.
const MOST_ROUNDS: usize = 4;

/// Takes the Boolean constants that are facts out of the top of the other facts.
pub fn apply_switches(formulas: &mut Formulas, facts: &mut Facts) {
    let mut switches: HashMap<Formula, Grounds> = HashMap::new();
    let (mut args, mut premises) = (Vec::new(), Vec::new());
    for _ in 0..MOST_ROUNDS {
        let known = switches.len();
        for fact in facts.list.iter().filter(|fact| matches!(formulas.kind(fact.formula), Kind::Constant(_)))
        {
            switches.entry(fact.formula).or_insert(fact.grounds);
        }
        if switches.len() == known {
            return;
        }
        for Fact { mut formula, mut grounds } in std::mem::take(&mut facts.list) {
            if let Kind::And | Kind::Iff | Kind::Ite = formulas.kind(formula) {
                formulas.args(formula).clone_into(&mut args);
                [formula][..].clone_into(&mut premises);
                for arg in args.iter_mut().filter(|arg| matches!(formulas.kind(**arg), Kind::Constant(_))) {
                    let setting = |negated| switches.get(&arg.negated_if(negated)).map(|&own| (negated, own));
                    if let Some((negated, own)) = setting(false).or_else(|| setting(true)) {
                        premises.push(arg.negated_if(negated));
                        facts.rely(own, Reliance::Needed);
                        (*arg, grounds) = (Formula::TRUE.negated_if(negated), facts.union(grounds, own));
                    }
                }
                if args != formulas.args(formula) {
                    formula =
                        formulas.with_args(formula.positive(), &mut args).negated_if(formula.is_negated());
                    facts.note(formula, &premises);
                }
            }
            facts.add(formulas, formula, grounds);
        }
    }
}
