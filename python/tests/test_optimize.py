"""Objectives, their bounds and their scopes."""

import copy

import pytest
import z3

import congrua
from congrua import *

x, y = Ints("x y")
p, q = Bools("p q")


@pytest.mark.parametrize("sort", ["Int", "Real"])
@pytest.mark.parametrize("direction", ["minimize", "maximize"])
@pytest.mark.parametrize("bound", ["v > 0", "v < 0", "v >= 2", "v < 3", "v > -3", "v <= 2.5", "v > 2.5"])
def test_an_optimum_prints_as_in_z3py(sort, direction, bound):
    def outcome(package):
        v, o = getattr(package, sort)("v"), package.Optimize()
        o.add(eval(bound, {"v": v}))
        best = getattr(o, direction)(v)
        return repr([o.check(), best.value(), best.lower(), o.upper(best), list(best.upper_values())])

    assert outcome(congrua) == outcome(z3)


def test_a_handle_keeps_what_the_last_query_of_its_scope_found():
    o = Optimize()
    o.add(0 <= x, x <= y, y <= 9)
    with o:
        inner = o.maximize(x)
        with pytest.raises(Z3Exception, match="before a check"):
            inner.value()
        assert o.check() == sat
    assert (inner.value(), o.model()[x]) == (9, 9)
    outer = o.minimize(y)
    assert (o.check(x > 3), outer.value(), inner.value()) == (sat, 4, 9)


def test_a_refused_objective_leaves_no_trace():
    o = Optimize()
    for refused in (lambda: o.minimize(x * y), lambda: o.add_soft([p, x * y > 0])):
        with pytest.raises(OutsideFragment, match="product"):
            refused()
    for misuse in (lambda: o.maximize(p), lambda: o.add_soft(x), lambda: o.add_soft(p, "heavy")):
        with pytest.raises(Z3Exception):
            misuse()
    assert (o.check(), len(o.model()), o.objectives()) == (sat, 0, [])


def test_scripts_and_copies_keep_the_objectives():
    o = Optimize()
    o.add(0 <= x, x <= 9, p == (x > 4), q == (x > 6))
    o.add_soft(p, 0.5, "a|b")
    o.add_soft(q, -2.5, "a_b")
    o.maximize(x)
    assert repr(o.objectives()) == "[If(p, 0, 1/2), If(q, 0, -5/2), -x]"
    ours, theirs = Optimize(), z3.Optimize()
    ours.from_string(o.sexpr())
    theirs.from_string(o.sexpr())
    for other in (o, copy.copy(o), ours):
        assert (other.check(), other.model()[x]) == (sat, 6)
    assert (theirs.check(), theirs.model()[z3.Int("x")].as_long()) == (z3.sat, 6)
