"""Questions about the form of a term. Each takes any object.

>>> x = Int("x")
>>> is_le(x <= 1), is_const(x), is_int_value(x), is_true(x == x), is_true(True)
(True, True, False, False, False)
"""

from ._core import ArithRef, BoolRef, ExprRef, FuncDeclRef, IntNumRef, RatNumRef, SortRef


def eq(a: ExprRef, b: ExprRef) -> bool:
    """Whether two terms are written alike."""
    return a.eq(b)


def is_sort(a: object) -> bool:
    """Whether it is a sort."""
    return isinstance(a, SortRef)


def is_func_decl(a: object) -> bool:
    """Whether it is a function."""
    return isinstance(a, FuncDeclRef)


def is_expr(a: object) -> bool:
    """Whether it is a term."""
    return isinstance(a, ExprRef)


def is_app(a: object) -> bool:
    """Whether it is an application, as every term without quantifiers is."""
    return is_expr(a)


def is_const(a: object) -> bool:
    """Whether it is a term with no arguments, such as a value."""
    return isinstance(a, ExprRef) and a.num_args() == 0


def is_bool(a: object) -> bool:
    """Whether it is a formula."""
    return isinstance(a, BoolRef)


def is_true(a: object) -> bool:
    """Whether it is the formula `True`."""
    return isinstance(a, BoolRef) and a.py_value() is True


def is_false(a: object) -> bool:
    """Whether it is the formula `False`."""
    return isinstance(a, BoolRef) and a.py_value() is False


def is_arith(a: object) -> bool:
    """Whether it is an integer or real term."""
    return isinstance(a, ArithRef)


def is_int(a: object) -> bool:
    """Whether it is an integer term."""
    return isinstance(a, ArithRef) and a.is_int()


def is_real(a: object) -> bool:
    """Whether it is a real term."""
    return isinstance(a, ArithRef) and a.is_real()


def is_int_value(a: object) -> bool:
    """Whether it is an integer value."""
    return isinstance(a, IntNumRef)


def is_rational_value(a: object) -> bool:
    """Whether it is a real value."""
    return isinstance(a, RatNumRef)


def _operator(a: object) -> str | None:
    return a.decl()._operator() if isinstance(a, ExprRef) else None


def is_not(a: object) -> bool:
    """Whether it is a `Not`."""
    return _operator(a) == "not"


def is_and(a: object) -> bool:
    """Whether it is an `And`."""
    return _operator(a) == "and"


def is_or(a: object) -> bool:
    """Whether it is an `Or`."""
    return _operator(a) == "or"


def is_implies(a: object) -> bool:
    """Whether it is an `Implies`."""
    return _operator(a) == "=>"


def is_eq(a: object) -> bool:
    """Whether it is an equation."""
    return _operator(a) == "="


def is_distinct(a: object) -> bool:
    """Whether it is a `Distinct` or a `!=`."""
    return _operator(a) == "distinct"


def is_le(a: object) -> bool:
    """Whether it is a `<=`."""
    return _operator(a) == "<="


def is_lt(a: object) -> bool:
    """Whether it is a `<`."""
    return _operator(a) == "<"


def is_ge(a: object) -> bool:
    """Whether it is a `>=`."""
    return _operator(a) == ">="


def is_gt(a: object) -> bool:
    """Whether it is a `>`."""
    return _operator(a) == ">"


def is_add(a: object) -> bool:
    """Whether it is a sum."""
    return _operator(a) == "+"


def is_sub(a: object) -> bool:
    """Whether it is a difference."""
    return _operator(a) == "-" and isinstance(a, ExprRef) and a.num_args() > 1


def is_mul(a: object) -> bool:
    """Whether it is a product."""
    return _operator(a) == "*"
