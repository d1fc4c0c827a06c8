"""A fast SMT solver for uninterpreted functions, difference logic and counts, with the interface of z3py.

>>> x, y = Ints("x y")
>>> solve(x > 2, y >= x + 3, y < 7)
[x = 3, y = 6]
"""

# isort: skip_file

from . import _core
from ._answers import CheckSatResult, Statistics, sat, unknown, unsat
from ._core import (
    ArithRef, ArithSortRef, BoolRef, BoolSortRef, DatatypeRef, DatatypeSortRef, ExprRef, FuncDeclRef,
    IntNumRef, OutsideFragment, RatNumRef, SortRef, Z3Exception,
)
from ._declare import (
    Bool, BoolSort, BoolVal, BoolVector, Bools, Const, Consts, DeclareSort, EnumSort, FreshBool, FreshConst,
    FreshFunction, FreshInt, FreshReal, Function, Int, IntSort, IntVal, IntVector, Ints, Q, RatVal, Real,
    RealSort, RealVal, RealVector, Reals,
)
from ._inspect import (
    eq, is_add, is_and, is_app, is_arith, is_bool, is_const, is_distinct, is_eq, is_expr, is_false,
    is_func_decl, is_ge, is_gt, is_implies, is_int, is_int_value, is_le, is_lt, is_mul, is_not, is_or,
    is_rational_value, is_real, is_sort, is_sub, is_true,
)
from ._model import FuncEntry, FuncInterp, ModelRef
from ._operators import (
    Abs, And, AtLeast, AtMost, Distinct, If, Implies, Not, Or, PbEq, PbGe, PbLe, Product, Sum, ToReal, Xor,
    simplify, substitute,
)
from ._optimize import Optimize, OptimizeObjective
from ._outside import (
    Array, ArraySort, BitVec, BitVecSort, BitVecVal, BitVecs, Datatype, Exists, FP, ForAll, String,
    StringSort, Strings, ToInt,
)
from ._parameters import reset_params, set_option, set_param
from ._parse import parse_smt2_file, parse_smt2_string
from ._solver import SimpleSolver, Solver, SolverFor, prove, solve

__version__ = _core.VERSION

__all__ = [  # noqa: RUF022 (grouped by subject)
    "CheckSatResult", "Statistics", "sat", "unknown", "unsat",
    "ArithRef", "ArithSortRef", "BoolRef", "BoolSortRef", "DatatypeRef", "DatatypeSortRef", "ExprRef",
    "FuncDeclRef", "IntNumRef", "OutsideFragment", "RatNumRef", "SortRef", "Z3Exception",
    "Bool", "BoolSort", "BoolVal", "BoolVector", "Bools", "Const", "Consts", "DeclareSort", "EnumSort",
    "FreshBool", "FreshConst", "FreshFunction", "FreshInt", "FreshReal", "Function", "Int", "IntSort",
    "IntVal", "IntVector", "Ints", "Q", "RatVal", "Real", "RealSort", "RealVal", "RealVector", "Reals",
    "eq", "is_add", "is_and", "is_app", "is_arith", "is_bool", "is_const", "is_distinct", "is_eq", "is_expr",
    "is_false", "is_func_decl", "is_ge", "is_gt", "is_implies", "is_int", "is_int_value", "is_le", "is_lt",
    "is_mul", "is_not", "is_or", "is_rational_value", "is_real", "is_sort", "is_sub", "is_true",
    "FuncEntry", "FuncInterp", "ModelRef",
    "Abs", "And", "AtLeast", "AtMost", "Distinct", "If", "Implies", "Not", "Or", "PbEq", "PbGe", "PbLe",
    "Product", "Sum", "ToReal", "Xor", "simplify", "substitute",
    "Optimize", "OptimizeObjective",
    "Array", "ArraySort", "BitVec", "BitVecSort", "BitVecVal", "BitVecs", "Datatype", "Exists", "FP",
    "ForAll", "String", "StringSort", "Strings", "ToInt",
    "reset_params", "set_option", "set_param",
    "parse_smt2_file", "parse_smt2_string",
    "SimpleSolver", "Solver", "SolverFor", "prove", "solve",
]
