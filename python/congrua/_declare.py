"""Sorts, constants, functions and values."""

from collections.abc import Iterable
from itertools import count
from typing import cast

from . import _core
from ._core import (
    ArithRef,
    ArithSortRef,
    BoolRef,
    BoolSortRef,
    DatatypeRef,
    DatatypeSortRef,
    FuncDeclRef,
    IntNumRef,
    RatNumRef,
    SortRef,
    Z3Exception,
)
from ._types import AnyTerm, Name, Number

_BOOL, _INT, _REAL = _core.builtin_sorts()
_fresh_numbers = count()


def _spelling(name: Name) -> str:
    return f"k!{name}" if isinstance(name, int) else name


def _split(names: str | Iterable[Name]) -> Iterable[Name]:
    return names.split() if isinstance(names, str) else names


def BoolSort() -> BoolSortRef:
    """The truth values."""
    return _BOOL


def IntSort() -> ArithSortRef:
    """The integers, of any size."""
    return _INT


def RealSort() -> ArithSortRef:
    """The reals."""
    return _REAL


def DeclareSort(name: Name) -> SortRef:
    """An uninterpreted sort.

    >>> a, b = Consts("a b", DeclareSort("U"))
    >>> solve(a != b)
    [a = U!val!0, b = U!val!1]
    """
    return _core.declare_sort(_spelling(name), [])


def EnumSort(name: Name, values: Iterable[str]) -> tuple[DatatypeSortRef, list[DatatypeRef]]:
    """A sort with just these members, and the members.

    >>> Colour, (red, green) = EnumSort("Colour", ["red", "green"])
    >>> solve(Const("c", Colour) != red)
    [c = green]
    """
    sort = _core.declare_sort(_spelling(name), list(values))
    if not isinstance(sort, DatatypeSortRef):
        raise Z3Exception("an enumeration needs at least one member")
    return sort, [sort.constructor(position)() for position in range(sort.num_constructors())]


def Function(name: Name, *sig: SortRef | Iterable[SortRef]) -> FuncDeclRef:
    """An uninterpreted function. The sorts are those of its arguments and then of its result.

    >>> f, x = Function("f", IntSort(), IntSort()), Int("x")
    >>> prove(Implies(f(x) == x, f(f(x)) == x))
    proved
    """
    sorts = [sort for part in sig for sort in (part if isinstance(part, Iterable) else [part])]
    if not sorts:
        raise Z3Exception("a function needs the sort of its result")
    return _core.declare_function(_spelling(name), sorts[:-1], sorts[-1])


def FreshFunction(*sig: SortRef | Iterable[SortRef]) -> FuncDeclRef:
    """A function with a name that no earlier call has given."""
    return Function(f"f!{next(_fresh_numbers)}", *sig)


def Const(name: Name, sort: SortRef) -> AnyTerm:
    """A constant. The same name and sort always give the same constant.

    >>> Const("x", IntSort()).eq(Int("x"))
    True
    """
    return _core.constant(_spelling(name), sort)


def Consts(names: str | Iterable[Name], sort: SortRef) -> list[AnyTerm]:
    """A constant for each name. One string is split at its spaces."""
    return [Const(name, sort) for name in _split(names)]


def FreshConst(sort: SortRef, prefix: str = "c") -> AnyTerm:
    """A constant with a name that no earlier call has given."""
    return Const(f"{prefix}!{next(_fresh_numbers)}", sort)


def Bool(name: Name) -> BoolRef:
    """A Boolean constant."""
    return Const(name, _BOOL)


def Bools(names: str | Iterable[Name]) -> list[BoolRef]:
    """A Boolean constant for each name.

    >>> Bools("p q")
    [p, q]
    """
    return Consts(names, _BOOL)


def BoolVector(prefix: str, sz: int) -> list[BoolRef]:
    """Numbered Boolean constants."""
    return [Bool(f"{prefix}__{position}") for position in range(sz)]


def FreshBool(prefix: str = "b") -> BoolRef:
    """A Boolean constant with a name that no earlier call has given."""
    return FreshConst(_BOOL, prefix)


def Int(name: Name) -> ArithRef:
    """An integer constant."""
    return Const(name, _INT)


def Ints(names: str | Iterable[Name]) -> list[ArithRef]:
    """An integer constant for each name."""
    return Consts(names, _INT)


def IntVector(prefix: str, sz: int) -> list[ArithRef]:
    """Numbered integer constants.

    >>> IntVector("x", 2)
    [x__0, x__1]
    """
    return [Int(f"{prefix}__{position}") for position in range(sz)]


def FreshInt(prefix: str = "x") -> ArithRef:
    """An integer constant with a name that no earlier call has given."""
    return FreshConst(_INT, prefix)


def Real(name: Name) -> ArithRef:
    """A real constant.

    >>> t = Real("t")
    >>> solve(t >= 0.25, 4 * t <= 1)
    [t = 1/4]
    """
    return Const(name, _REAL)


def Reals(names: str | Iterable[Name]) -> list[ArithRef]:
    """A real constant for each name."""
    return Consts(names, _REAL)


def RealVector(prefix: str, sz: int) -> list[ArithRef]:
    """Numbered real constants."""
    return [Real(f"{prefix}__{position}") for position in range(sz)]


def FreshReal(prefix: str = "b") -> ArithRef:
    """A real constant with a name that no earlier call has given."""
    return FreshConst(_REAL, prefix)


def BoolVal(val: object) -> BoolRef:
    """The formula `True` or `False`."""
    return _BOOL.cast(bool(val))


def IntVal(val: Number) -> IntNumRef:
    """An integer value. A fraction is cut short, as `int` does.

    >>> IntVal("12"), IntVal(-2.5)
    (12, -2)
    """
    return cast(IntNumRef, _core.numeral(val, is_real=False))


def RealVal(val: Number) -> RatNumRef:
    """A real value. A float means the decimal that it prints as.

    >>> RealVal("2/6"), RealVal(0.1)
    (1/3, 1/10)
    """
    return cast(RatNumRef, _core.numeral(val, is_real=True))


def RatVal(a: Number, b: Number) -> RatNumRef:
    """The real value `a/b`."""
    if RealVal(b).as_fraction() == 0:
        raise Z3Exception("a denominator cannot be zero")
    return RealVal(RealVal(a).as_fraction() / RealVal(b).as_fraction())


def Q(a: Number, b: Number) -> RatNumRef:
    """Short for `RatVal`.

    >>> Q(2, -6)
    -1/3
    """
    return RatVal(a, b)
