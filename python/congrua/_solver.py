"""Deciding formulas."""

from ._answers import sat, unsat
from ._model import bracketed
from ._operators import Not
from ._parameters import Value
from ._problem import Problem
from ._types import Formula, Formulas


class Solver(Problem):
    """Decides a stack of assertions. A call that raises leaves it as it was.

    >>> x, y = Ints("x y")
    >>> s = Solver()
    >>> s.add(x > 2, y >= x + 3, y < 7)
    >>> s.check(), s.model()
    (sat, [x = 3, y = 6])
    >>> s.check(x > 3)
    unsat
    """

    def to_smt2(self) -> str:
        """A script that asks what `check()` asks.

        >>> s = Solver()
        >>> s.add(Int("x") > 2)
        >>> print(s.to_smt2(), end="")
        (declare-fun x () Int)
        (assert (> x 2))
        (check-sat)
        """
        return self.sexpr() + "(check-sat)\n"

    def proof(self) -> str:
        """After `unsat`: a proof in Alethe, which `solver check-proof` checks against `to_smt2()`.

        It takes a search of its own, under the limits of a query.

        >>> x, s = Int("x"), Solver()
        >>> s.add(x < x)
        >>> s.check(), "la_generic" in s.proof()
        (unsat, True)
        """
        return self._session.proof()

    def __repr__(self) -> str:
        return bracketed(self.assertions())


def SimpleSolver() -> Solver:
    """A `Solver`; there is only one kind."""
    return Solver()


def SolverFor(logic: str) -> Solver:
    """A `Solver`. The logic is not needed: what counts is whether each assertion lies in the fragment."""
    return Solver()


def _solver_with(formulas: tuple[Formulas, ...], show: bool, keys: dict[str, Value]) -> Solver:
    solver = Solver()
    solver.set(**keys)
    solver.add(*formulas)
    if show:
        print(solver)
    return solver


def solve(*args: Formulas, show: bool = False, **keys: Value) -> None:
    """Prints a model of the formulas, or that there is none. The keywords are parameters.

    >>> solve(Int("x") > 1, Int("x") < 2)
    no solution
    """
    solver = _solver_with(args, show, keys)
    answer = solver.check()
    print(solver.model() if answer == sat else "no solution" if answer == unsat else "failed to solve")


def prove(claim: Formula, show: bool = False, **keys: Value) -> None:
    """Prints that a formula always holds, or a counterexample. The keywords are parameters.

    >>> prove(Int("x") != 4)
    counterexample
    [x = 4]
    """
    solver = _solver_with((Not(claim),), show, keys)
    answer = solver.check()
    if answer == sat:
        print("counterexample", solver.model(), sep="\n")
    else:
        print("proved" if answer == unsat else "failed to prove")
