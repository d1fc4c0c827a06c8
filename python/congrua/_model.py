"""Models, and the tables of their functions."""

from collections.abc import Iterable, Iterator
from typing import Any

from . import _core
from ._core import ExprRef, FuncDeclRef, SortRef
from ._types import AnyTerm, Term

_WIDTH = 80


def bracketed(items: Iterable[object]) -> str:
    """A list on one line if it fits, or else with a line for each item."""
    texts = [str(item) for item in items]
    fits = sum(len(text) + 2 for text in texts) <= _WIDTH
    return "[" + (", " if fits else ",\n ").join(texts) + "]"


class FuncEntry:
    """One row of a function's table."""

    def __init__(self, row: list[ExprRef]) -> None:
        self._row = row

    def num_args(self) -> int:
        """How many arguments there are."""
        return len(self._row) - 1

    def arg_value(self, idx: int) -> AnyTerm:
        """The argument at a position."""
        return self._row[:-1][idx]

    def value(self) -> AnyTerm:
        """The result."""
        return self._row[-1]

    def as_list(self) -> list[AnyTerm]:
        """The arguments and then the result."""
        return list(self._row)

    def __repr__(self) -> str:
        return repr(self._row)


class FuncInterp:
    """What a model makes of a function: some rows, and one result for all other arguments.

    >>> f = Function("f", IntSort(), IntSort())
    >>> solve(f(1) == 5)
    [f = [1 -> 5, else -> 0]]
    """

    def __init__(self, arity: int, rows: list[list[ExprRef]], otherwise: ExprRef) -> None:
        self._arity, self._rows, self._otherwise = arity, rows, otherwise

    def arity(self) -> int:
        """How many arguments the function takes."""
        return self._arity

    def num_entries(self) -> int:
        """How many rows there are."""
        return len(self._rows)

    def entry(self, idx: int) -> FuncEntry:
        """The row at a position."""
        return FuncEntry(self._rows[idx])

    def else_value(self) -> AnyTerm:
        """The result for arguments that have no row."""
        return self._otherwise

    def as_list(self) -> list[Any]:
        """Each row as a list, and then the result for other arguments."""
        return [*map(list, self._rows), self._otherwise]

    def __repr__(self) -> str:
        rows = [f"{args[0] if len(args) == 1 else tuple(args)} -> {result}" for *args, result in self._rows]
        return "[" + ", ".join([*rows, f"else -> {self._otherwise}"]) + "]"


class ModelRef:
    """Values that satisfy a solver's assertions. It is a copy, so it outlives any change to the solver.

    >>> x, y = Ints("x y")
    >>> s = Solver()
    >>> s.add(x == 3)
    >>> s.check()
    sat
    >>> m = s.model()
    >>> m[x].as_long(), m[y], m.eval(x * x)
    (3, None, 9)
    """

    def __init__(self, model: _core.Model) -> None:
        self._model = model

    def decls(self) -> list[FuncDeclRef]:
        """The constants and functions that it interprets."""
        return self._model.functions()

    def eval(self, t: Term, model_completion: bool = False) -> AnyTerm:
        """The value of any term. A symbol that the model lacks stays, unless the model is to be completed.

        >>> s = Solver()
        >>> s.check(Int("x") == 3)
        sat
        >>> s.model().eval(Int("x") + Int("y")), s.model().eval(Int("x") + Int("y"), model_completion=True)
        (3 + y, 3)
        """
        return self._model.evaluate(t, bool(model_completion))

    evaluate = eval

    def get_interp(self, decl: FuncDeclRef | ExprRef) -> Any:
        """The value of a constant or the `FuncInterp` of a function, or `None` if the model lacks it."""
        if not isinstance(decl, FuncDeclRef):
            return self._model.constant(decl)
        table = self._model.table(decl)
        if table is None:
            return None
        rows, otherwise = table
        return FuncInterp(decl.arity(), rows, otherwise) if decl.arity() > 0 else otherwise

    def _universes(self) -> dict[SortRef, dict[ExprRef, None]]:
        universes: dict[SortRef, dict[ExprRef, None]] = {}
        for rows, otherwise in filter(None, map(self._model.table, self.decls())):
            for value in [*(value for row in rows for value in row), otherwise]:
                universes.setdefault(value.sort(), {})[value] = None
        return {sort: values for sort, values in universes.items() if type(sort) is SortRef}

    def sorts(self) -> list[SortRef]:
        """The uninterpreted sorts that it has members of."""
        return list(self._universes())

    def get_universe(self, s: SortRef) -> list[ExprRef] | None:
        """Its members of an uninterpreted sort."""
        values = self._universes().get(s)
        return None if values is None else list(values)

    def sexpr(self) -> str:
        """The model as SMT-LIB definitions."""
        return self._model.smtlib()

    def __getitem__(self, idx: ExprRef | FuncDeclRef | SortRef | int) -> Any:
        """`get_interp` of a constant or function, `get_universe` of a sort, or one of `decls`."""
        if isinstance(idx, int):
            return self._model.function(range(len(self))[idx])
        return self.get_universe(idx) if isinstance(idx, SortRef) else self.get_interp(idx)

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __len__(self) -> int:
        return len(self._model)

    def __repr__(self) -> str:
        return bracketed(f"{decl} = {self[decl]}" for decl in self)
