//! Giving eliminated gates the values of the formulas that they named.

use hashbrown::HashMap;
use terms::Integer;

use crate::formula::{Formula, Formulas, Kind};
use crate::recognise::Gate;

/// The numbers of some unsigned formulas and terms.
#[derive(Default)]
pub struct Restored(HashMap<Formula, Integer>);

impl Restored {
    pub fn number(&self, formula: Formula) -> Option<Integer> {
        let number = self.0.get(&formula.positive())?;
        Some(if formula.is_negated() { 1 - number } else { number.clone() })
    }
}

/// Evaluates the bodies of the gates. A constant or an entry of a function that `encoded` has no number for may
/// have been simplified away, and gets zero. The literal of a connective only implies it, so those are not asked for.
pub fn restore_gates(
    formulas: &Formulas,
    gates: &[Gate],
    encoded: impl Fn(Formula) -> Option<Integer>,
) -> Restored {
    let mut restored = Restored::default();
    if gates.is_empty() {
        return restored;
    }
    let argument = |&arg: &Formula| {
        let (base, offset) = formulas.split(arg);
        Some(encoded(base)? + offset)
    };
    let entry = |formula: Formula| {
        let Kind::Apply(symbol) = formulas.kind(formula) else { return None };
        let number = encoded(formula)?;
        Some(((symbol, formulas.args(formula).iter().map(argument).collect::<Option<Vec<_>>>()?), number))
    };
    let entries: HashMap<_, _> = (0..formulas.len()).map(Formula::from_index).filter_map(entry).collect();
    for formula in formulas.cone(&gates.iter().map(|gate| gate.body).collect::<Vec<_>>()) {
        let args: Vec<_> = formulas.args(formula).iter().filter_map(|&arg| restored.number(arg)).collect();
        let number = match formulas.kind(formula) {
            Kind::True => Integer::ONE,
            Kind::Zero | Kind::Constant(_) => encoded(formula).unwrap_or_default(),
            Kind::Apply(symbol) => entries.get(&(symbol, args)).cloned().unwrap_or_default(),
            Kind::Plus(offset) => &args[0] + formulas.integer(offset),
            Kind::Ite => args[if args[0].is_one() { 1 } else { 2 }].clone(),
            Kind::And => args.iter().all(Integer::is_one).into(),
            Kind::Iff => (args[0] == args[1]).into(),
            Kind::Eq(offset) => (args[0] == &args[1] + formulas.integer(offset)).into(),
            Kind::Le(offset) => (args[0] <= &args[1] + formulas.integer(offset)).into(),
            Kind::Distinct => (args.iter().collect::<hashbrown::HashSet<_>>().len() == args.len()).into(),
            Kind::AtLeast(threshold) => (args.iter().sum::<Integer>() >= formulas.integer(threshold)).into(),
            Kind::Weighted(weight) => &args[0] * formulas.integer(weight),
            Kind::Sum => args.iter().sum(),
        };
        restored.0.insert(formula, number);
    }
    for &Gate { name, body } in gates {
        restored.0.extend(
            restored.number(body.negated_if(name.is_negated())).map(|number| (name.positive(), number)),
        );
    }
    restored
}
