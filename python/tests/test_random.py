"""Random programs run under both packages in step. Z3 also checks each model, core and script of ours."""

import operator
from collections import Counter
from itertools import count
from random import Random

import pytest
import z3

import congrua

COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
sort_numbers = count()


class Writer:
    """Makes random terms with one package. The same seed gives the same terms with the other."""

    def __init__(self, package, seed, sort_name):
        self.z, self.random = package, Random(seed)
        self.is_real = self.random.random() < 0.3
        z, number = package, package.RealSort() if self.is_real else package.IntSort()
        Colour, self.members = z.EnumSort(sort_name, [f"{sort_name}_{n}" for n in range(3)])
        U = z.DeclareSort("U")
        self.flags, self.numbers = z.Bools("p q r s"), z.Consts("w x y z", number)
        self.colours, self.things = z.Consts("c d", Colour), z.Consts("a b", U)
        self.next, self.paint = z.Function("next", U, U), z.Function("paint", U, Colour)
        self.shift, self.holds = z.Function("shift", number, number), z.Function("holds", U, z.BoolSort())

    def pick(self, *makers):
        return self.random.choice(makers)()

    def several(self, make, *args):
        return [make(*args) for _ in range(self.random.randint(2, 4))]

    def offset(self):
        return self.random.randint(-6, 6) / 4 if self.is_real else self.random.randint(-3, 3)

    def number(self, depth):
        if depth <= 0 or self.random.random() < 0.6:
            return self.random.choice(self.numbers)
        return self.pick(
            lambda: self.number(depth - 1) + self.offset(),
            lambda: self.offset() + self.number(depth - 1),
            lambda: self.shift(self.number(depth - 1)),
            lambda: self.z.If(self.formula(depth - 1), self.number(depth - 1), self.offset()),
        )

    def thing(self):
        return self.next(self.thing()) if self.random.random() < 0.3 else self.random.choice(self.things)

    def colour(self):
        return self.random.choice([*self.colours, *self.members, self.paint(self.thing())])

    def weighted(self, depth):
        return [(formula, self.random.randint(-2, 4)) for formula in self.several(self.formula, depth)]

    def total(self, depth):
        return self.z.Sum([self.z.If(formula, weight, 0) for formula, weight in self.weighted(depth)])

    def atom(self, depth):
        compare, equate = self.random.choice(COMPARISONS), self.random.choice(COMPARISONS[:2])
        return self.pick(
            lambda: self.random.choice(self.flags),
            lambda: compare(self.number(depth), self.number(depth)),
            lambda: compare(self.number(depth) - self.number(depth), self.offset()),
            lambda: compare(self.offset(), self.number(depth)),
            lambda: equate(self.thing(), self.thing()),
            lambda: equate(self.colour(), self.colour()),
            lambda: self.holds(self.thing()),
        )

    def formula(self, depth=2):
        if depth <= 0 or self.random.random() < 0.3:
            return self.atom(depth)
        z, choice, bound, below = self.z, self.random.choice, self.random.randint(0, 3), depth - 1
        binary = [z.Xor, z.Implies, operator.and_, operator.or_, *COMPARISONS[:2]]
        return self.pick(
            lambda: z.Not(self.formula(below)),
            lambda: choice([z.And, z.Or])(self.several(self.formula, below)),
            lambda: choice(binary)(self.formula(below), self.formula(below)),
            lambda: z.If(self.formula(below), self.formula(below), self.formula(below)),
            lambda: z.Distinct(self.several(choice([self.colour, self.thing, lambda: self.number(below)]))),
            lambda: choice([z.AtMost, z.AtLeast])(*self.several(self.formula, below), bound),
            lambda: choice([z.PbLe, z.PbGe, z.PbEq])(self.weighted(below), bound),
            lambda: choice(COMPARISONS)(self.total(below), bound),
        )


class Twins:
    """Each pair has our term and then z3py's."""

    def __init__(self, seed):
        name = f"Hue{next(sort_numbers)}"
        self.writers = [Writer(package, seed, name) for package in (congrua, z3)]

    def make(self, maker):
        return [maker(writer) for writer in self.writers]

    def check_model(self, model, formulas):
        """With our values for the constants, Z3 can still satisfy the formulas."""
        assert all(congrua.is_true(model.eval(ours)) for ours, _ in formulas)
        judge = z3.SimpleSolver()
        judge.add([theirs for _, theirs in formulas])
        members = dict(zip(*self.make(lambda it: it.members), strict=True))
        for ours, theirs in zip(*self.make(lambda it: it.flags + it.numbers + it.colours), strict=True):
            value = model.eval(ours, model_completion=True)
            if congrua.is_arith(value):
                judge.add(theirs == theirs.sort().cast(value.as_string()))
            else:
                judge.add(theirs == members.get(value, value.py_value()))
        assert judge.check() == z3.sat


def run_solver(seed):
    twins, random = Twins(seed), Random(-seed)
    ours, theirs = congrua.Solver(), z3.SimpleSolver()
    scopes = [[]]
    for step in range(14):
        action = random.choice(["add", "add", "add", "track", "push", "pop", "check", "check"])
        if action in ("add", "track"):
            pair = twins.make(Writer.formula)
            scopes[-1].append((pair, f"label{step}" if action == "track" else None))
            for solver, formula in zip((ours, theirs), pair, strict=True):
                solver.add(formula) if action == "add" else solver.assert_and_track(formula, f"label{step}")
        elif action == "push":
            ours.push(), theirs.push(), scopes.append([])
        elif action == "pop" and len(scopes) > 1:
            ours.pop(), theirs.pop(), scopes.pop()
        elif action == "check":
            assumed = [twins.make(Writer.formula) for _ in range(random.randint(0, 3))]
            answer = str(ours.check([pair[0] for pair in assumed]))
            assert answer == str(theirs.check([pair[1] for pair in assumed])), seed
            asserted = [entry for scope in scopes for entry in scope]
            if answer == "sat":
                twins.check_model(ours.model(), [pair for pair, _ in asserted] + assumed)
            else:
                core, judge = ours.unsat_core(), z3.SimpleSolver()
                judge.add([pair[1] for pair, label in asserted if not label or congrua.Bool(label) in core])
                assert judge.check([pair[1] for pair in assumed if pair[0] in core]) == z3.unsat, seed
            yield answer
    for reader in (congrua.Solver(), z3.SimpleSolver(ctx=z3.Context())):
        reader.from_string(ours.to_smt2())
        assert str(reader.check()) == str(theirs.check()), seed


def state_objective(writer, optimizer, group):
    """Gives a handle, the term that it stands for, and how a better value compares."""
    z, kind = writer.z, writer.random.randrange(4)
    if kind == 0:
        wishes = writer.weighted(1)
        handles = [optimizer.add_soft(formula, weight, group) for formula, weight in wishes]
        return handles[0], z.Sum([z.If(formula, 0, weight) for formula, weight in wishes]), operator.lt
    one, other = writer.random.sample(writer.numbers, 2)
    term = [writer.total(1), one, one - other][kind - 1]
    if writer.random.random() < 0.5:
        return optimizer.minimize(term), term, operator.lt
    return optimizer.maximize(term), term, operator.gt


def run_optimizer(seed):
    """Z3's plain solver is the judge: each optimum is attained, and nothing is better."""
    twins = Twins(seed)
    formulas = [twins.make(Writer.formula) for _ in range(4)]
    formulas.append(twins.make(lambda it: it.z.And([abs(number) <= 5 for number in it.numbers])))
    optimizers, judge = [congrua.Optimize(), z3.Optimize()], z3.SimpleSolver()
    optimizers[0].add([ours for ours, _ in formulas])
    judge.add([theirs for _, theirs in formulas])
    goals = [list(map(state_objective, twins.writers, optimizers, [group] * 2)) for group in "gh"]
    answer = str(optimizers[0].check())
    assert answer == str(judge.check()), seed
    if answer == "sat":
        twins.check_model(optimizers[0].model(), formulas)
        for (handle, ours, _), (_, theirs, is_better) in goals:
            infinity, value, epsilon = handle.lower_values()
            assert (infinity, handle.lower_values()) == (0, handle.upper_values()), seed
            best = z3.RealVal(value.as_string())
            assert judge.check(is_better(theirs, best)) == z3.unsat, seed
            if epsilon != 0:
                assert judge.check(theirs == best) == z3.unsat, seed
                assert judge.check(abs(theirs - best) < 0.001) == z3.sat, seed
                break
            assert congrua.is_true(optimizers[0].model().eval(ours == value)), seed
            judge.add(theirs == best)
            assert judge.check() == z3.sat, seed
    yield answer


@pytest.mark.parametrize("run", [run_solver, run_optimizer])
def test_the_packages_agree(run, pytestconfig):
    programs = pytestconfig.getoption("programs")
    answers = Counter(answer for seed in range(1, programs + 1) for answer in run(seed))
    assert min(answers["sat"], answers["unsat"]) > programs / 10
