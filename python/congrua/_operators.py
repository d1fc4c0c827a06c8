"""Functions that make terms of terms. Each `*args` takes terms, or lists or generators of them."""

from collections.abc import Iterable
from math import prod
from typing import Any

from . import _core
from ._core import ArithRef, BoolRef, ExprRef, Z3Exception, operate
from ._types import AnyTerm, Formula, Formulas, Quantity, Term, Terms


def Not(a: Formula) -> BoolRef:
    """The negation."""
    return operate("not", (a,))


def And(*args: Formulas) -> BoolRef:
    """All hold.

    >>> And(x > 0 for x in Ints("x y"))
    And(x > 0, y > 0)
    """
    return operate("and", args)


def Or(*args: Formulas) -> BoolRef:
    """At least one holds."""
    return operate("or", args)


def Xor(a: Formula, b: Formula) -> BoolRef:
    """Exactly one of the two holds."""
    return operate("xor", (a, b))


def Implies(a: Formula, b: Formula) -> BoolRef:
    """If `a` holds, so does `b`."""
    return operate("=>", (a, b))


def If(a: Formula, b: Term, c: Term) -> AnyTerm:
    """`b` if `a` holds, and `c` if not.

    >>> x, y = Ints("x y")
    >>> prove(If(x > y, x, y) >= x)
    proved
    """
    return operate("ite", (a, b, c))


def Distinct(*args: Terms) -> BoolRef:
    """No two are equal."""
    return operate("distinct", args)


def Abs(arg: ArithRef) -> ArithRef:
    """The magnitude, as an `If`."""
    return abs(arg)


def ToReal(a: Quantity) -> ArithRef:
    """An integer term as a real one."""
    return operate("to_real", (a,))


def _operands(args: tuple[Any, ...]) -> list[Any]:
    operands = []
    for arg in args:
        # Asking an abstract class is slow, so terms are let through first.
        if isinstance(arg, ExprRef) or not isinstance(arg, Iterable):
            operands.append(arg)
        else:
            operands.extend(arg)
    return operands


def _has_term(operands: list[Any]) -> bool:
    return any(isinstance(operand, ExprRef) for operand in operands)


def Sum(*args: Quantity | Iterable[Quantity]) -> AnyTerm:
    """The sum, in which a formula counts as 0 or 1. That of plain numbers is a plain number.

    >>> Sum(Bools("p q")), Sum([])
    (If(p, 1, 0) + If(q, 1, 0), 0)
    """
    operands = _operands(args)
    return operate("+", (operands,)) if _has_term(operands) else sum(operands)


def Product(*args: Quantity | Iterable[Quantity]) -> AnyTerm:
    """The product. That of plain numbers is a plain number."""
    operands = _operands(args)
    return operate("*", (operands,)) if _has_term(operands) else prod(operands)


def _count(relation: str, args: tuple[Any, ...]) -> BoolRef:
    operands = _operands(args)
    if not operands or isinstance(operands[-1], bool | BoolRef):
        raise Z3Exception("the last argument must be the bound")
    return _core.count(relation, [(formula, 1) for formula in operands[:-1]], operands[-1])


def AtMost(*args: Formulas | int) -> BoolRef:
    """At most so many of the formulas hold as the last argument says.

    >>> p, q, r = Bools("p q r")
    >>> solve(AtMost(p, q, r, 1), q)
    [p = False, q = True, r = False]
    """
    return _count("<=", args)


def AtLeast(*args: Formulas | int) -> BoolRef:
    """At least so many of the formulas hold as the last argument says."""
    return _count(">=", args)


def _weigh(relation: str, args: Iterable[tuple[Formula, int]], k: int) -> BoolRef:
    return _core.count(relation, [(formula, weight) for formula, weight in args], k)


def PbLe(args: Iterable[tuple[Formula, int]], k: int) -> BoolRef:
    """The weights of the formulas that hold come to at most `k`."""
    return _weigh("<=", args, k)


def PbGe(args: Iterable[tuple[Formula, int]], k: int) -> BoolRef:
    """The weights of the formulas that hold come to at least `k`."""
    return _weigh(">=", args, k)


def PbEq(args: Iterable[tuple[Formula, int]], k: int) -> BoolRef:
    """The weights of the formulas that hold come to exactly `k`.

    >>> p, q, r = Bools("p q r")
    >>> solve(PbEq([(p, 2), (q, 3), (r, 4)], 6))
    [p = True, q = False, r = True]
    """
    return _weigh("=", args, k)


def simplify(a: Term) -> AnyTerm:
    """The term with its constant parts worked out. Unlike Z3's, it does no algebra.

    >>> simplify(And(Int("x") < IntVal(2) * 3, True))
    x < 6
    """
    return _core.simplify(a)


def substitute(t: ExprRef, *m: tuple[ExprRef, Term] | list[tuple[ExprRef, Term]]) -> AnyTerm:
    """The term with the first of each pair replaced by the second, all at once.

    >>> x, y = Ints("x y")
    >>> substitute(x < y, (x, y), (y, x))
    y < x
    """
    return _core.substitute(t, [pair for part in m for pair in (part if isinstance(part, list) else [part])])
