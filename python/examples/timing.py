"""Checks a plan in continuous time, where strict and non-strict bounds differ."""

from congrua import *

ignite, vent, release = Reals("ignite vent release")
s = Solver()
s.add(ignite == 0, vent - ignite >= 0.25, release - vent >= Q(1, 3))

deadline = RealVal("7/12")
print("before the deadline:", s.check(release < deadline))
print("at the deadline:", s.check(release <= deadline))
m = s.model()
print(m[vent], m[release].as_fraction(), m[release].as_decimal(4), m.eval(release - vent))

prove(Implies(And(ignite < vent, vent < release), ignite < release))
solve(ignite == 1.5, ignite < vent, vent < 1.5)
