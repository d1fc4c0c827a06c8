//! Reals, enumerations, counts and objectives in the typed interface.

use std::time::Duration;

use congrua::{Answer, AnyValue, Error, Extended, Op, Options, Rational, Reason, Solver, Sort, Term, Value};

fn checking_solver() -> Solver {
    let mut options = Options::default();
    options.check_models = true;
    Solver::with_options(options)
}

fn assert_op(solver: &mut Solver, op: Op, args: &[Term]) -> Result<(), Error> {
    let formula = solver.op(op, args)?;
    solver.assert(formula)
}

#[test]
fn a_real_model_outlasts_a_change_of_scale() -> Result<(), Error> {
    let mut solver = checking_solver();
    let (x, three) = (solver.declare_constant("x", Sort::REAL)?, solver.integer(3));
    let f = solver.declare_function("f", &[Sort::REAL], Sort::REAL)?;
    let (image, half) = (solver.apply(f, &[three])?, Rational::ONE / Rational::from(2));
    let constant = solver.real(half.clone());
    assert_op(&mut solver, Op::Eq, &[x, image, constant])?;
    assert_eq!(solver.check()?, Answer::Sat);

    let sixth = solver.divide(constant, three)?;
    let below = solver.op(Op::Lt, &[x, sixth])?;
    solver.admit(below)?;
    assert_eq!(solver.any_value(x)?, AnyValue::Real(half.clone()));
    assert_eq!(
        solver.any_interpretation(f)?.entries,
        [(vec![AnyValue::Real(3.into())], AnyValue::Real(half))]
    );
    assert!(matches!(solver.value(x), Err(Error::NoValue(_))));
    assert_eq!(solver.check_assuming(&[Term::TRUE, below])?, Answer::Unsat);
    assert_eq!(solver.core()?, [below]);
    Ok(())
}

#[test]
fn terms_of_an_enumeration_stay_in_it_across_scopes() -> Result<(), Error> {
    for global_declarations in [false, true] {
        let mut options = Options::default();
        options.global_declarations = global_declarations;
        let mut solver = Solver::with_options(options);
        let (sort, members) = solver.declare_enumeration("Side", &["left", "right"])?;
        let other = solver.declare_function("other", &[sort], sort)?;
        for _ in 0..2 {
            solver.push();
            let image = solver.apply(other, &[members[0]])?;
            assert_op(&mut solver, Op::Distinct, &[image, members[0]])?;
            assert_eq!(solver.check()?, Answer::Sat);
            assert_eq!(solver.value(image)?, Value::Element(1));
            assert_op(&mut solver, Op::Distinct, &[image, members[1]])?;
            assert_eq!(solver.check()?, Answer::Unsat);
            solver.pop()?;
        }
        assert!(matches!(solver.declare_enumeration("Void", &[]), Err(Error::IllSorted(_))));
    }
    Ok(())
}

#[test]
fn objectives_are_ranked_and_die_with_their_scope() -> Result<(), Error> {
    let mut solver = checking_solver();
    let [p, q, r] = ["p", "q", "r"].map(|name| solver.declare_constant(name, Sort::BOOL).unwrap());
    let two = solver.at_most(&[p, q, r], 2)?;
    solver.assert(two)?;
    solver.push();
    let regret = solver.assert_soft(p, 1, "regret")?;
    let gain = solver.weighted_sum(&[(p, 1.into()), (q, 5.into()), (r, 4.into())])?;
    let most = solver.maximize(gain)?;
    assert!(matches!(solver.bounds(most), Err(Error::NoBounds)));
    assert_eq!(solver.check()?, Answer::Sat);
    assert_eq!(solver.bounds(regret)?.optimum(), Some(&Extended::finite(0.into(), 0)));
    assert_eq!(solver.bounds(most)?.optimum(), Some(&Extended::finite(6.into(), 0)));
    solver.pop()?;
    assert!(matches!(solver.bounds(most), Err(Error::StaleHandle)));
    assert!(matches!(solver.minimize(p), Err(Error::IllSorted(_))));
    Ok(())
}

/// The most parities of a random, overdetermined system that can hold: any model is one, and no search can prove the best.
#[test]
fn a_stopped_search_keeps_its_best_model_and_bounds() -> Result<(), Error> {
    let mut solver = checking_solver();
    let bits: Vec<_> = (0..150).map(|_| solver.declare_constant("bit", Sort::BOOL).unwrap()).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let parities: Vec<_> =
        (0..600).map(|_| solver.op(Op::Xor, &[(); 4].map(|()| bits[rng.usize(..150)])).unwrap()).collect();
    let total = solver.weighted_sum(&Vec::from_iter(parities.iter().map(|&parity| (parity, 1.into()))))?;
    let most = solver.maximize(total)?;
    // The limit grows until even a busy machine has found a model.
    for limit in (0..10).map(|doublings| Duration::from_millis(50 << doublings)) {
        solver.set_timeout(Some(limit));
        assert_eq!(solver.check()?, Answer::Unknown(Reason::Timeout));
        let bounds = solver.bounds(most)?;
        if let (Ok(Value::Int(best)), 0) = (solver.value(total), bounds.lower.infinity) {
            assert_eq!(bounds.lower.value, best.into());
            assert!(bounds.lower < bounds.upper && bounds.upper.value <= 600.into());
            return Ok(());
        }
    }
    panic!("no model was found");
}
