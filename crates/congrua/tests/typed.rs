//! The typed interface, used rightly and wrongly.

use congrua::{Answer, Error, Op, Options, Reason, Solver, Sort, Term, Value};

#[test]
fn handles_die_with_their_scope_and_belong_to_one_solver() -> Result<(), Error> {
    let mut solver = Solver::new();
    let p = solver.declare_constant("p", Sort::BOOL)?;
    let old = solver.op(Op::Not, &[p])?;
    solver.push();
    assert_eq!(solver.op(Op::Not, &[p])?, old);
    let sort = solver.declare_sort("U");
    let function = solver.declare_function("f", &[Sort::BOOL], sort)?;
    let young = solver.op(Op::Not, &[old])?;
    solver.pop()?;
    solver.push();
    solver.op(Op::And, &[p, p])?;

    assert!(matches!(solver.assert(young), Err(Error::StaleHandle)));
    assert!(matches!(solver.apply(function, &[p]), Err(Error::StaleHandle)));
    assert!(matches!(solver.declare_constant("c", sort), Err(Error::StaleHandle)));
    assert!(matches!(Solver::new().assert(p), Err(Error::StaleHandle)));
    solver.assert(old)
}

#[test]
fn global_declarations_keep_handles() -> Result<(), Error> {
    let mut options = Options::default();
    options.global_declarations = true;
    let mut solver = Solver::with_options(options);
    solver.push();
    let p = solver.declare_constant("p", Sort::BOOL)?;
    let not_p = solver.op(Op::Not, &[p])?;
    solver.assert(not_p)?;
    solver.pop()?;
    assert_eq!(solver.check_assuming(&[p])?, Answer::Sat);
    Ok(())
}

#[test]
fn misuse_is_an_error_value() -> Result<(), Error> {
    let mut solver = Solver::new();
    let x = solver.declare_constant("x", Sort::INT)?;
    assert!(matches!(solver.pop(), Err(Error::NoScope)));
    assert!(matches!(solver.value(x), Err(Error::NoModel)));
    assert!(matches!(solver.core(), Err(Error::NoCore)));
    assert!(matches!(solver.assert(x), Err(Error::IllSorted(_))));
    assert!(matches!(solver.check_assuming(&[x]), Err(Error::IllSorted(_))));
    assert!(Options::default().disable("nearby-bounds").is_ok(), "a retired name stays valid");
    assert!(matches!(Options::default().disable("nothing"), Err(Error::UnknownTechnique(_))));
    let message = solver.op(Op::And, &[Term::TRUE, x]).unwrap_err().to_string();
    assert_eq!(message, "argument 2 of `and` has sort Int, not Bool");
    assert_eq!(solver.check()?, Answer::Sat);

    let square = solver.op(Op::Mul, &[x, x])?;
    let outside = solver.op(Op::Lt, &[square, x])?;
    assert!(matches!(solver.assert(outside), Err(Error::Outside(_))));
    assert_eq!(solver.check()?, Answer::Unknown(Reason::Incomplete));
    Ok(())
}

#[test]
fn models_give_exact_values_and_tables() -> Result<(), Error> {
    let mut solver = Solver::new();
    let f = solver.declare_function("f", &[Sort::INT], Sort::INT)?;
    let (one, huge) = (solver.integer(1), solver.integer(u128::MAX));
    let image = solver.apply(f, &[one])?;
    let equation = solver.op(Op::Eq, &[image, huge])?;
    solver.assert(equation)?;
    assert_eq!(solver.check()?, Answer::Sat);
    assert_eq!(
        solver.interpretation(f)?.entries,
        [(vec![Value::Int(1.into())], Value::Int(u128::MAX.into()))]
    );
    let later = solver.op(Op::Sub, &[image, image])?;
    assert_eq!(solver.value(later)?, Value::Int(0.into()));
    assert_eq!(solver.to_smtlib(later)?, "(let ((?0 (f 1))) (- ?0 ?0))");
    Ok(())
}

#[test]
fn an_interruption_costs_one_query_and_crosses_threads() -> Result<(), Error> {
    let mut solver = Solver::new();
    assert!(solver.interrupter().interrupt());
    let answers = std::thread::spawn(move || Ok::<_, Error>([solver.check()?, solver.check()?]));
    assert_eq!(answers.join().unwrap()?, [Answer::Unknown(Reason::Interrupted), Answer::Sat]);
    Ok(())
}

#[test]
fn a_formula_that_is_not_admitted_leaves_sat_possible() -> Result<(), Error> {
    let mut solver = Solver::new();
    let x = solver.declare_constant("x", Sort::INT)?;
    let square = solver.op(Op::Mul, &[x, x])?;
    let outside = solver.op(Op::Lt, &[square, x])?;
    assert!(matches!(solver.admit(outside), Err(Error::Outside(_))));
    solver.admit(Term::FALSE)?;
    assert_eq!(solver.check()?, Answer::Sat);
    Ok(())
}

#[test]
fn options_change_but_scopes_keep_their_meaning() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.push();
    let p = solver.declare_constant("p", Sort::BOOL)?;
    let mut options = Options::default();
    (options.timeout, options.global_declarations) = (Some(std::time::Duration::ZERO), true);
    solver.set_options(options);
    assert_eq!(solver.check()?, Answer::Unknown(Reason::Timeout));
    solver.pop()?;
    assert!(matches!(solver.assert(p), Err(Error::StaleHandle)));
    Ok(())
}

#[test]
fn a_withdrawn_interruption_spares_the_next_query() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.interrupter().interrupt();
    solver.interrupter().withdraw();
    assert_eq!(solver.check()?, Answer::Sat);
    Ok(())
}
