"""Huge terms, limits, threads and Ctrl-C."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from congrua import *

x, y = Ints("x y")
p, q = Bools("p q")
f = Function("f", IntSort(), IntSort())


def nested(term, wrap, depth):
    for _ in range(depth):
        term = wrap(term)
    return term


def test_unused_terms_are_freed_and_held_ones_stay():
    held, dropped = (x + 1 < y), (x + 2 < y).get_id()
    for offset in range(3, 10**7):
        if offset % 10**4 == 0 and (x + 2 < y).get_id() != dropped:
            break
        assert not held.eq(x + offset < y)
    else:
        pytest.fail("the term was never freed")
    assert held.eq(x + 1 < y)


def test_a_term_may_be_a_million_deep():
    deep = nested(x, lambda term: term + 1, 10**6)
    s = Solver()
    s.add(deep == 0)
    assert (s.check(), s.model()[x], s.model().eval(deep)) == (sat, -(10**6), 0)
    assert repr(deep).endswith("...")


@pytest.mark.parametrize(
    "build",
    [
        lambda depth: nested(p, Not, depth),
        lambda depth: nested(p, lambda term: And(q, Or(p, term)), depth // 2),
        lambda depth: nested(p, lambda term: Xor(term, q), depth),
        lambda depth: nested(x, f, depth) == y,
        lambda depth: nested(x, lambda term: If(p, term, y), depth) > 0,
        lambda depth: nested(Real("r"), lambda term: term + 0.5, depth) < 0,
    ],
    ids=["not", "and-or", "xor", "function", "if", "real"],
)
def test_depth_takes_no_stack(build):
    """A frame for each level would overflow either the small stack here or that of the search's thread."""

    def use():
        formula, s = build(30_000), Solver()
        s.add(formula)
        assert (s.check(), is_true(s.model().eval(formula))) == (sat, True)
        assert len(repr(formula)) < 20_000 < len(formula.sexpr())
        assert is_true(s.model().eval(parse_smt2_string(s.to_smt2())[0]))
        assert is_true(s.model().eval(simplify(substitute(formula, (q, And(q, True))))))

    usual = threading.stack_size(1 << 18)
    try:
        with ThreadPoolExecutor() as pool:
            pool.submit(use).result()
    finally:
        threading.stack_size(usual)


def test_shared_parts_are_visited_once():
    formula = nested(p, lambda term: If(q, term, Not(term)), 500)
    s = Solver()
    s.add(formula)
    assert (s.check(), is_true(s.model().eval(formula))) == (sat, True)
    assert max(len(repr(s)), len(s.to_smt2())) < 50_000


def test_a_number_cannot_be_squared_until_memory_ends():
    huge = nested(IntVal(3), lambda term: term * term, 100)
    with pytest.raises(Z3Exception, match="limit"):
        simplify(huge)
    with pytest.raises(Z3Exception):
        Solver().add(x == huge)


@pytest.fixture(scope="module")
def endless():
    """Random clauses, far too many to satisfy and too few for a short refutation."""
    random, flags = Random(1), BoolVector("flag", 1500)
    return And([Or([random.choice([it, ~it]) for it in random.sample(flags, 3)]) for _ in range(7500)])


def when_searching(solver, action):
    """Starts a thread that acts once `check` is under way, which it can see only if the GIL is free."""

    def wait():
        while True:
            try:
                solver.num_scopes()
            except Z3Exception:
                return action()

    thread = threading.Thread(target=wait, daemon=True)
    thread.start()
    return thread


@pytest.fixture(params=[Solver, Optimize])
def solver(request):
    """The limit only keeps a failing test from hanging."""
    solver = request.param()
    solver.set(timeout=60_000)
    solver.add(x > 0)
    if request.param is Optimize:
        solver.minimize(x)
    return solver


def test_another_thread_runs_during_a_check_and_can_interrupt_it(solver, endless):
    thread = when_searching(solver, solver.interrupt)
    assert (solver.check(endless), solver.reason_unknown()) == (unknown, "interrupted")
    thread.join()
    solver.interrupt()
    assert solver.check() == sat


def test_ctrl_c_ends_a_check(solver, endless):
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = when_searching(solver, lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        solver.check(endless)
    thread.join()
    signal.signal(signal.SIGINT, usual)
    assert (solver.reason_unknown(), solver.check()) == ("interrupted", sat)


@pytest.mark.parametrize(("limit", "reason"), [("timeout", "timeout"), ("max_memory", "memout")])
def test_a_limit_ends_a_check(solver, endless, limit, reason):
    solver.set(limit, 1)
    assert (solver.check(endless), solver.reason_unknown()) == (unknown, reason)
    solver.set(limit, 0)
    assert solver.check() == sat


def test_threads_share_terms():
    chain = IntVector("link", 300)

    def last_link(step):
        s = Solver()
        s.add(chain[0] == 0, [chain[n + 1] == chain[n] + step for n in range(299)])
        assert s.check() == sat
        return s.model()[chain[-1]].as_long()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(last_link, range(40))) == [299 * step for step in range(40)]
