"""What `Solver` and `Optimize` share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _core, _parameters
from ._answers import CheckSatResult, Statistics, sat, unknown, unsat
from ._core import BoolRef, FuncDeclRef, SortRef, Z3Exception
from ._declare import Bool
from ._model import ModelRef
from ._parameters import Value
from ._parse import FileName, contents, parse
from ._types import Formula, Formulas

if TYPE_CHECKING:
    from typing_extensions import Self

_ANSWERS = {"sat": sat, "unsat": unsat}


class Problem:
    """A stack of assertions. A call that raises leaves it as it was."""

    # Whether the objectives and soft assertions of a script count.
    _pursues_goals = False

    def __init__(self) -> None:
        self._parameters = dict(_parameters.defaults)
        self.reset()

    def reset(self) -> None:
        """Drops all scopes and assertions, and keeps the parameters."""
        self._use(_core.Session())
        # What earlier scripts have declared.
        self._sorts: dict[str, SortRef] = {}
        self._functions: dict[str, FuncDeclRef] = {}

    def _use(self, session: _core.Session) -> None:
        self._session, self._reason = session, ""
        if self._parameters:
            self.set()

    def set(self, *args: Value, **keys: Value) -> None:
        """Sets parameters, such as `timeout` in milliseconds, `random_seed`, `threads` and `core.minimize`.

        >>> Solver().set("core.minimize", True, timeout=1000)
        """
        parameters = _parameters.changed(self._parameters, args, keys)
        self._session.configure(list(parameters.items()))
        self._parameters = parameters

    def add(self, *args: Formulas) -> None:
        """Asserts formulas, or lists or generators of them.

        >>> x, y = Ints("x y")
        >>> Solver().add(x * y > 0)
        Traceback (most recent call last):
        congrua.OutsideFragment: a product of two variables is outside QF_UFIDL, in x*y > 0
        """
        self._session.add(args)

    append = insert = assert_exprs = add

    def __iadd__(self, formulas: Formulas) -> Self:
        self.add(formulas)
        return self

    def assert_and_track(self, a: Formula, p: BoolRef | str) -> None:
        """Asserts a formula so that `unsat_core` can name it by `p`, a Boolean constant or its name.

        >>> x, s = Int("x"), Solver()
        >>> s.assert_and_track(x > 0, "positive")
        >>> s.assert_and_track(x != 5, "not five")
        >>> s.assert_and_track(x < 0, "negative")
        >>> s.check(), s.unsat_core()
        (unsat, [positive, negative])
        """
        label = Bool(p) if isinstance(p, str) else p
        if not isinstance(label, BoolRef) or label.num_args() > 0:
            raise Z3Exception("an assertion is tracked by a Boolean constant or a name")
        self._session.track(a, label)

    def assertions(self) -> list[BoolRef]:
        """The assertions of all open scopes."""
        return self._session.assertions()

    def push(self) -> None:
        """Opens a scope. `with solver:` opens one and closes it again.

        >>> s = Solver()
        >>> with s:
        ...     s.add(False)
        >>> s.check()
        sat
        """
        self._session.push()

    def pop(self, num: int = 1) -> None:
        """Closes scopes and drops their assertions. Terms stay usable."""
        if num < 0:
            raise Z3Exception(f"cannot pop {num} scopes")
        self._session.pop(num)

    def num_scopes(self) -> int:
        """How many scopes are open."""
        return self._session.depth()

    def __enter__(self) -> Self:
        self.push()
        return self

    def __exit__(self, *exception: object) -> None:
        self.pop()

    def check(self, *assumptions: Formulas) -> CheckSatResult:
        """Decides the assertions, with any formulas that hold for this query only.

        Other threads run meanwhile. Ctrl-C ends the search, raises `KeyboardInterrupt`, and leaves the
        solver usable.
        """
        try:
            outcome = self._session.check(assumptions)
        except KeyboardInterrupt:
            self._reason = "interrupted"
            raise
        self._reason = "" if outcome in _ANSWERS else outcome
        return _ANSWERS.get(outcome, unknown)

    def interrupt(self) -> None:
        """From another thread: makes the running `check`, if there is one, answer `unknown`."""
        self._session.interrupt()

    def reason_unknown(self) -> str:
        """Why the last answer was `unknown`: `timeout`, `memout` or `interrupted`."""
        return self._reason

    def model(self) -> ModelRef:
        """The model of the last query. Ask for it before adding anything."""
        return ModelRef(self._session.model())

    def unsat_core(self) -> list[BoolRef]:
        """After `unsat`: some of the assumptions and tracked names that are enough for that answer."""
        return self._session.core()

    def statistics(self) -> Statistics:
        """Counters of the work done so far."""
        return Statistics(self._session.statistics())

    def from_string(self, s: str | bytes) -> None:
        """Adds the assertions of an SMT-LIB script, which may use what earlier scripts have declared.

        With the parameter `unsat_core`, those that are `:named` are tracked.

        >>> s = Solver()
        >>> s.from_string("(declare-const x Int) (assert (> x 1))")
        >>> s.check(Int("x") < 2)
        unsat
        """
        script = parse(s, self._sorts, self._functions)
        self._session.load(script, self._parameters.get("unsat_core") == "true", self._pursues_goals)
        self._sorts = {sort.name(): sort for sort in script.sorts}
        self._functions = {function.name(): function for function in script.functions}

    def from_file(self, filename: FileName) -> None:
        """Like `from_string`, for a file."""
        self.from_string(contents(filename))

    def sexpr(self) -> str:
        """The declarations and assertions in SMT-LIB."""
        return self._session.smtlib()

    def __copy__(self) -> Self:
        """A solver with the same parameters and assertions, and no open scope."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        copy._use(self._session.copy())
        return copy

    def __deepcopy__(self, memo: object) -> Self:
        return self.__copy__()
