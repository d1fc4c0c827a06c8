"""Reasons about functions that are not defined: two versions of a program give the same result."""

from congrua import *

Word = DeclareSort("Word")
multiply = Function("multiply", Word, Word, Word)
is_zero = Function("is_zero", Word, BoolSort())
x, zero = Consts("x zero", Word)

looped = x
for _ in range(2):
    looped = multiply(looped, x)
unrolled = multiply(multiply(x, x), x)
print(If(is_zero(x), zero, unrolled))
prove(If(is_zero(x), zero, looped) == If(Not(is_zero(x)), unrolled, zero))

# Nothing says that the function is associative.
s = Solver()
regrouped = multiply(x, multiply(x, x))
s.add(looped != regrouped)
print(s.check())
m = s.model()
print(m.eval(looped == regrouped), m[multiply].arity(), m.eval(looped).sort())

f = Function("f", Word, Word)
prove(Implies(And(f(f(f(x))) == x, f(f(f(f(f(x))))) == x), f(x) == x))
