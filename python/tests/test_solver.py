"""Scopes, models, cores, proofs, parameters and SMT-LIB."""

import copy
import subprocess

import pytest
import z3

from congrua import *

x, y = Ints("x y")
p, q = Bools("p q")
r = Real("r")
Suit, (clubs, hearts, spades) = EnumSort("Suit", ["clubs", "hearts", "spades"])
trump = Function("trump", IntSort(), Suit)


def solver(*formulas):
    s = Solver()
    s.add(*formulas)
    return s


def test_a_term_serves_several_solvers_and_outlives_a_pop():
    one, other = Solver(), solver(x < 0)
    with one:
        made_inside = And(x > 4, x < 6, trump(x) == spades)
        one.add(made_inside)
    assert (one.check(made_inside), other.check(made_inside)) == (sat, unsat)
    assert repr([one.model()[x], one.model().eval(trump(5))]) == "[5, spades]"


def test_a_model_outlives_all_that_its_solver_does():
    s = solver(x == 1, r == 0.5, trump(x) == hearts)
    assert s.check() == sat
    m = s.model()
    s.add(False)
    assert s.check() == unsat
    s.reset()
    del s
    assert repr([m[x], m[r], m.eval(trump(x)), m.eval(x + r)]) == "[1, 1/2, hearts, 3/2]"


def test_a_model_or_core_can_be_asked_for_after_the_pop():
    s = solver(x > 0)
    with s, s:
        s.add(x < 2)
        assert s.check() == sat
    assert s.model()[x] == 1
    with s:
        s.assert_and_track(x < 0, "negative")
        assert s.check(p) == unsat
    assert repr(s.unsat_core()) == "[negative]"
    assert (s.check(x == 7), s.num_scopes(), s.unsat_core()) == (sat, 0, [])


def test_a_model_that_was_read_lasts_until_the_next_check():
    s = solver(x == 1, y == 2)
    assert s.check() == sat
    s.add(x != s.model()[x])
    s.add(y != s.model()[y])
    assert s.check() == unsat
    with pytest.raises(Z3Exception, match="no model"):
        s.model()


def test_a_model_lists_its_functions_and_members():
    U = DeclareSort("U")
    a, b = Consts("a b", U)
    f = Function("f", U, IntSort(), IntSort())
    s = solver(f(a, 1) == 3, f(b, 1) == 4)
    assert s.check() == sat
    m = s.model()
    assert sorted(decl.name() for decl in m) == ["a", "b", "f"]
    assert (m[0], m.sorts(), set(m[U])) == (m.decls()[0], [U], {m[a], m[b]})
    assert sorted(map(repr, m[f].as_list()[:-1])) == sorted([f"[{m[a]}, 1, 3]", f"[{m[b]}, 1, 4]"])
    assert "(define-fun f ((x!0 U) (x!1 Int)) Int " in m.sexpr()
    with pytest.raises(Z3Exception, match="only in its model"):
        s.add(a != m[a])


def test_popping_too_much_changes_nothing():
    s = Solver()
    s.push()
    s.add(False)
    for count in (2, -1):
        with pytest.raises(Z3Exception, match="cannot pop"):
            s.pop(count)
    assert (s.num_scopes(), s.check()) == (1, unsat)


def test_a_refused_term_of_an_enumeration_leaves_no_trace():
    s = solver(trump(0) != clubs, trump(0) != hearts)
    with pytest.raises(OutsideFragment):
        s.add(trump(x * y) == clubs)
    assert (s.check(), s.model().eval(trump(0))) == (sat, spades)


def test_a_copy_is_independent():
    s = solver(x > 0)
    s.assert_and_track(x < 2, "small")
    other = copy.copy(s)
    other.add(x != 1)
    assert (s.check(), other.check(), repr(other.unsat_core())) == (sat, unsat, "[small]")


@pytest.mark.parametrize(
    "formulas",
    [
        [x < y, y < x + 1],
        [Int("and") > -1, Int("a|b") < 0, Int("and") == Int("a|b"), Bool("and")],
        [AtMost(p, q, 1), p, q],
    ],
    ids=["integers", "names", "counts"],
)
def test_the_command_checks_a_proof(formulas, tmp_path):
    s = solver(formulas[1:])
    s.assert_and_track(formulas[0], "first")
    assert s.check() == unsat
    (tmp_path / "script").write_text(s.to_smt2())
    (tmp_path / "proof").write_text(s.proof())
    subprocess.run(["solver", "check-proof", "script", "proof"], cwd=tmp_path, check=True)


def test_there_is_no_proof_after_sat():
    s = solver(p)
    assert s.check() == sat
    with pytest.raises(Z3Exception, match="no proof"):
        s.proof()


def test_names_that_smtlib_cannot_tell_apart_stay_apart():
    names = ["", "a b", "a|b", "a_b", "a\\b", "1", "let", "_", "true", "abs", "é", "clubs", "x\n", "?0"]
    s = solver(Distinct(Ints(names)), Bools(names), trump(0) == clubs)
    s.add(Distinct(Consts("u v", DeclareSort("Int"))))
    for reader in (Solver(), z3.Solver()):
        reader.from_string(s.to_smt2())
        assert str(reader.check()) == "sat"


def test_scripts_share_symbols_with_each_other_and_with_python(tmp_path):
    s = Solver()
    s.from_string("(declare-datatypes ((Suit 0)) (((clubs) (hearts) (spades))))")
    s.from_string("(declare-fun trump (Int) Suit)")
    (tmp_path / "more").write_text(
        """(declare-const r Real) (assert ((_ is hearts) (trump 1))) (assert (= r (/ 1 2 2)))
           (push 1) (assert false) (check-sat) (pop 1) (minimize r)"""
    )
    s.from_file(tmp_path / "more")
    assert (s.check(trump(1) != hearts), s.check(r != 0.25), s.check()) == (unsat, unsat, sat)


def test_named_assertions_are_tracked_on_request():
    s = Solver()
    s.set(unsat_core=True)
    s.from_string("(declare-const p Bool) (assert (! p :named yes)) (assert (! (not p) :named no))")
    assert (s.check(), repr(s.unsat_core())) == (unsat, "[yes, no]")


@pytest.mark.parametrize(
    ("script", "kind", "message"),
    [
        ("(assert false)\n(assert z)", Z3Exception, "line 2"),
        ("(assert false) (assert", Z3Exception, "line 1"),
        (b"(assert false) \xff", Z3Exception, "line 1"),
        ("(assert false) (declare-const v (_ BitVec 8))", OutsideFragment, "line 1"),
        ("(assert false) (declare-const x Int) (assert (> (* x x) 0))", OutsideFragment, "product"),
    ],
)
def test_a_bad_script_adds_nothing(script, kind, message):
    s = Solver()
    with pytest.raises(kind, match=message):
        s.from_string(script)
    assert (s.check(), s.assertions()) == (sat, [])


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(Z3Exception, match="cannot read .*absent"):
        Solver().from_file(tmp_path / "absent")


@pytest.mark.parametrize(
    "pair", [("timeot", 1), ("timeout", -1), ("timeout", "soon"), ("threads", 10**6), ("priority", "pareto")]
)
def test_a_bad_parameter_is_refused_and_forgotten(pair):
    s = Solver()
    for set_it in (s.set, set_param):
        with pytest.raises(Z3Exception, match=pair[0]):
            set_it(*pair)
    s.set("smt.arith.solver", 2, threads=2, random_seed=3, timeout=6e4, max_lines=5)
    assert (s.check(), Solver().check()) == (sat, sat)
