"""Reads and writes SMT-LIB, and walks the terms that it has read."""

from congrua import *

SCRIPT = """
(declare-const x Int)
(declare-const y Int)
(declare-fun f (Int) Int)
(define-fun gap ((a Int) (b Int)) Int (- a b))
(assert (let ((d (gap x y))) (and (>= d 2) (<= d 3))))
(assert (=> (> x 0) (= (f x) (f (+ y 2)))))
"""


def symbols(term: ExprRef) -> set[str]:
    if is_const(term) and not is_int_value(term):
        return {term.decl().name()}
    return {name for child in term.children() for name in symbols(child)}


s = Solver()
s.from_string(SCRIPT)
for assertion in s.assertions():
    print(assertion, "has", sorted(symbols(assertion)))

x, y = Ints("x y")
f = Function("f", IntSort(), IntSort())
s.add(x == 10, x - y < 3, f(x) > f(y + 2))
copy = Solver()
copy.from_string(s.to_smt2())
print(s.check(), copy.check())

(bound,) = parse_smt2_string("(assert (< low high))", decls={"low": x, "high": y})
print(bound, substitute(bound, (y, x + 1)), simplify(substitute(bound, (x, IntVal(1)), (y, IntVal(2)))))
