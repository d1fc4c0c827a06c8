"""Terms print and convert as in z3py, and misuse raises."""

import copy
import decimal
import fractions

import numpy
import pytest
import z3

import congrua

SETTING = """
x, y = Ints("x y")
p, q = Bools("p q")
r, t = Reals("r t")
U = DeclareSort("U")
a, b = Consts("a b", U)
f, g = Function("f", IntSort(), IntSort()), Function("g", U, RealSort(), BoolSort())
"""


def namespace(package):
    names = {**vars(package), "copy": copy, "np": numpy}
    names |= {"Fraction": fractions.Fraction, "Decimal": decimal.Decimal}
    exec(SETTING, names)  # noqa: S102
    return names


ALIKE = """
x + 1; 1 + x; x - (y - 1); x - y - 1; -x; -(x + 1); +x; 2 * x; x * -1; 2 * (x + y); x / 2; 7 / x; x % 2
x < y; 1 < x; x >= -3; x != y; (x < y) == p; x == True; x == None; x != None; x < "3"; x + 10**30; abs(x)
p & q; p | q; p ^ q; ~p; p != q; p + q; 3 * p; p * x; p * q; sum([x, y])
And(p, q, True); And([p, q]); Or(p); Or(it for it in (p, q)); Not(True); Xor(p, q); Implies(True, p)
If(p, x, 1); If(True, a, b); If(p, r, 0.5); Distinct(x, y, 3); Distinct([a, b]); Abs(x - y)
Sum(x, y, 1); Sum([x]); Sum([]); Sum([1, 2]); Sum([p, q]); Product(x, 2); Product([])
r + 1; r / 2; x + 0.5; x / 2.0; r + x; r <= 0.1; ToReal(x); Q(2, 6); RealVal("1.5"); RealVal("-1/3")
IntVal("12"); IntVal(True); BoolVal(0); RealVal(1e-7); Int(7); IntVector("v", 2); Bools(["m", "n"])
f(x + 1); f(3); f(p); g(a, 1); g(a, x); f; f.name(); g.arity(); g.domain(1); g.range(); U; U.name()
x.sort(); r.sort().is_int(); (x + r).sort(); x.decl(); x.decl()(); f(x).decl()(y); (x <= y).decl().name()
(x + 1).children(); (x + 1).arg(1); f(x).num_args(); x.eq(Int("x")); x.eq(Real("x")); eq(x + 1, x + 1)
x.sort() == IntSort(); U == DeclareSort("U"); f == Function("f", IntSort(), IntSort()); f == g
bool(x == x); bool(x == y); bool(BoolVal(True)); x in [y, x]; {x: 1, y: 2}[Int("y")]; len({x + 1, x + 1})
IntVal(-10**30).as_long(); IntVal(5).as_string(); Q(1, 3).as_fraction(); Q(-4, 6).denominator_as_long()
Q(1, 3).as_decimal(3); Q(-5, 4).as_decimal(3); RealVal(2).as_long(); RealVal(2).is_int_value()
Q(1, 4).py_value(); IntVal(4).py_value(); BoolVal(False).py_value(); x.is_int(); r.is_int(); r.is_real()
is_true(BoolVal(True)); is_false(p); is_const(x); is_const(f(x)); is_int_value(IntVal(1)); is_sub(-x)
is_and(p & q); is_distinct(x != y); is_eq(p == q); is_bool(x); is_arith(r); is_app(f); is_func_decl(f)
simplify(IntVal(-7) / 2); simplify(IntVal(-7) % -2); simplify(Q(1, 2) + 1); simplify(And(p, True))
substitute(f(x) < y, (x, y + 1)); substitute(x < y, [(x, y), (y, x)]); copy.deepcopy([x + 1, f, U])
(x + 1 < y).sexpr(); (r < -0.5).sexpr(); Int("a b").sexpr(); np.int64(2) * x; np.array([x, y]).sum()
"""


def cases(text):
    return [case for line in text.strip().splitlines() for case in line.split("; ")]


@pytest.mark.parametrize("expression", cases(ALIKE))
def test_it_prints_as_in_z3py(expression):
    ours, theirs = (eval(expression, namespace(package)) for package in (congrua, z3))
    assert (repr(ours), type(ours).__name__) == (repr(theirs), type(theirs).__name__)


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("x + np.int32(2)", "x + 2"),
        ("And(p, np.True_)", "And(p, True)"),
        ("r < np.float32(0.5)", "r < 1/2"),
        ("r == Fraction(1, 3)", "r == 1/3"),
        ("r == Decimal('0.25')", "r == 1/4"),
        ("Distinct(np.array([x, y, x + 1]))", "Distinct(x, y, x + 1)"),
        ("IntVal(10**5000).as_long() == 10**5000", "True"),
        ("int(IntVal(3)), float(Q(1, 2)), bool(IntVal(3) > 2)", "(3, 0.5, True)"),
        ("sum([p, q])", "0 + If(p, 1, 0) + If(q, 1, 0)"),
        ("AtMost([p, q], 1)", "If(p, 1, 0) + If(q, 1, 0) <= 1"),
    ],
)
def test_it_takes_more_than_z3py(expression, text):
    assert repr(eval(expression, namespace(congrua))) == text


MISUSES = """
a == x; a < b; And(x, p); Not(1); If(x, 1, 2); If(p, a, 1); f(a); f(r); f(); f(1, 2); r % 2; Distinct()
bool(x < y); bool(p); 0 < x < 3; x == "three"; x < float("nan"); r == float("inf"); And(None); And([[p]])
Const("c", int); Function("h"); Function("h", 1, 2); EnumSort("E", []); EnumSort("E", ["m", "m"]); Q(1, 0)
x.arg(0); f(x).arg(-1); f(x).arg(10**30); f.domain(1); Q(1, 2).as_long(); Q(1, 3).as_decimal(10**9)
AtMost(); AtMost(p, q); AtMost(x, 1); PbLe([(p, 0.5)], 1); substitute(x, (x, a)); IntVal("x"); IntVal(x)
"""


@pytest.mark.parametrize("expression", cases(MISUSES))
def test_misuse_raises(expression):
    with pytest.raises(congrua.Z3Exception) as raised:
        eval(expression, namespace(congrua))
    assert raised.type is congrua.Z3Exception


@pytest.mark.parametrize(
    ("expression", "construct"),
    [
        ("x * y > 0", "product"),
        ("r * t > 0", "product"),
        ("x + y == f(x)", "comparison"),
        ("r + t < 1", "comparison"),
        ("x / y == 1", "div"),
        ("x % y == 1", "mod"),
        ("x ** 2 == 4", "power"),
        ("BitVec('v', 8)", "bit-vectors"),
        ("Array('m', IntSort(), IntSort())", "arrays"),
        ("ForAll([x], x > 0)", "quantifiers"),
    ],
)
def test_a_term_outside_the_fragment_is_named_and_leaves_no_trace(expression, construct):
    s, names = congrua.Solver(), namespace(congrua)
    for use in (s.add, s.check):
        with pytest.raises(congrua.OutsideFragment, match=construct):
            use(False, eval(expression, names))
    assert (s.check(), len(s.model()), s.sexpr()) == (congrua.sat, 0, "")
