"""Finding the best model."""

from collections.abc import Iterable
from contextlib import suppress
from typing import overload

from . import _core
from ._answers import CheckSatResult
from ._core import ArithRef, Z3Exception
from ._declare import Int, Real
from ._problem import Problem
from ._types import AnyTerm, Formula, Formulas, Name, Number, Quantity


def _as_term(parts: list[AnyTerm]) -> AnyTerm:
    """A bound as z3py writes it."""
    infinity, value, epsilon = parts
    sign, unit = (infinity, Int("oo")) if infinity.as_long() else (epsilon, Real("epsilon"))
    if not sign.as_long():
        return value
    beyond = unit if sign.as_long() > 0 else -1 * unit
    return beyond if value == 0 else value + beyond


class OptimizeObjective:
    """What the last query of its scope found out about an objective.

    A bound is a number, or has `oo` or `epsilon` in it if no model attains it.

    >>> t, o = Real("t"), Optimize()
    >>> o.add(t > 2)
    >>> least = o.minimize(t)
    >>> o.check(), least.value()
    (sat, 2 + epsilon)
    """

    def __init__(self) -> None:
        self._is_maximum = False
        self._bounds: list[list[AnyTerm]] = []

    def _bound(self, side: int) -> list[AnyTerm]:
        if not self._bounds:
            raise Z3Exception("an objective has no bounds before a check")
        return list(self._bounds[side])

    def lower_values(self) -> list[AnyTerm]:
        """The lower bound as multiples of `oo`, 1 and `epsilon`."""
        return self._bound(0)

    def upper_values(self) -> list[AnyTerm]:
        """The upper bound as multiples of `oo`, 1 and `epsilon`."""
        return self._bound(1)

    def lower(self) -> AnyTerm:
        """The optimum is at least this."""
        return _as_term(self.lower_values())

    def upper(self) -> AnyTerm:
        """The optimum is at most this."""
        return _as_term(self.upper_values())

    def value(self) -> AnyTerm:
        """After `sat`: the optimum. After `unknown`: the bound that no model can beat."""
        return self.upper() if self._is_maximum else self.lower()

    def __repr__(self) -> str:
        return f"<objective from {self.lower()} to {self.upper()}>" if self._bounds else "<objective>"


class Optimize(Problem):
    """A solver with objectives, of which the earlier take priority. `sat` means that the model is optimal.

    After `unknown` or Ctrl-C, `model` gives the best one so far, if there is any.

    >>> x, y = Ints("x y")
    >>> o = Optimize()
    >>> o.add(x >= 2, y >= x + 3)
    >>> least = o.minimize(y)
    >>> o.check(), least.value(), o.model()
    (sat, 5, [x = 2, y = 5])
    """

    _pursues_goals = True

    def _use(self, session: _core.Session) -> None:
        super()._use(session)
        # By position, for those objectives that have been handed out.
        self._handles: dict[int, OptimizeObjective] = {}

    def _handle(self, position: int) -> OptimizeObjective:
        return self._handles.setdefault(position, OptimizeObjective())

    def minimize(self, arg: Quantity) -> OptimizeObjective:
        """Asks for the least value of a term, a difference, or a weighted sum of conditions."""
        return self._handle(self._session.optimise(arg, maximise=False))

    def maximize(self, arg: Quantity) -> OptimizeObjective:
        """Like `minimize`, for the greatest value."""
        handle = self._handle(self._session.optimise(arg, maximise=True))
        handle._is_maximum = True
        return handle

    @overload
    def add_soft(self, arg: Formula, weight: Number = 1, id: Name | None = None) -> OptimizeObjective: ...
    @overload
    def add_soft(
        self, arg: Iterable[Formula], weight: Number = 1, id: Name | None = None
    ) -> list[OptimizeObjective]: ...
    def add_soft(
        self, arg: Formulas, weight: Number = 1, id: Name | None = None
    ) -> OptimizeObjective | list[OptimizeObjective]:
        """Adds formulas that may be false at a cost. Those of one `id` make one objective, their total cost.

        >>> p, o = Bool("p"), Optimize()
        >>> cost, _ = o.add_soft(p, 3), o.add_soft(Not(p), 2)
        >>> o.check(), cost.value(), o.model()
        (sat, 2, [p = True])
        """
        positions = self._session.add_soft((arg,), weight, "" if id is None else str(id))
        handles = [self._handle(position) for position in positions]
        return handles if isinstance(arg, Iterable) else handles[0]

    def objectives(self) -> list[ArithRef]:
        """Each objective, as a term to minimise."""
        return self._session.objectives()

    def pop(self, num: int = 1) -> None:
        """Closes scopes and drops their assertions and objectives. Terms stay usable."""
        super().pop(num)
        count = self._session.objective_count()
        self._handles = {position: handle for position, handle in self._handles.items() if position < count}

    def check(self, *assumptions: Formulas) -> CheckSatResult:
        """Looks for the best model. In all else it is like `Solver.check`."""
        try:
            return super().check(*assumptions)
        finally:
            # A query that was refused has found no bounds.
            with suppress(Z3Exception):
                bounds = self._session.bounds()
                for position, handle in self._handles.items():
                    handle._bounds = bounds[position]

    def lower(self, obj: OptimizeObjective) -> AnyTerm:
        """The same as `obj.lower()`."""
        return obj.lower()

    def upper(self, obj: OptimizeObjective) -> AnyTerm:
        """The same as `obj.upper()`."""
        return obj.upper()

    def lower_values(self, obj: OptimizeObjective) -> list[AnyTerm]:
        """The same as `obj.lower_values()`."""
        return obj.lower_values()

    def upper_values(self, obj: OptimizeObjective) -> list[AnyTerm]:
        """The same as `obj.upper_values()`."""
        return obj.upper_values()

    def sexpr(self) -> str:
        """A script that asks what `check()` asks."""
        return super().sexpr() + "(check-sat)\n"

    def __repr__(self) -> str:
        return self.sexpr()
