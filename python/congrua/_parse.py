"""SMT-LIB text as terms."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from . import _core
from ._core import BoolRef, ExprRef, FuncDeclRef, SortRef, Z3Exception

FileName: TypeAlias = str | PathLike[str]
Sorts: TypeAlias = Mapping[str, SortRef]
Declarations: TypeAlias = Mapping[str, FuncDeclRef | ExprRef]


def contents(filename: FileName) -> bytes:
    try:
        return Path(filename).read_bytes()
    except OSError as error:
        raise Z3Exception(f"cannot read {filename}: {error.strerror}") from error


def _function(symbol: FuncDeclRef | ExprRef) -> FuncDeclRef:
    if isinstance(symbol, ExprRef) and symbol.num_args() > 0:
        raise Z3Exception(f"{symbol} is not a constant")
    return symbol.decl() if isinstance(symbol, ExprRef) else symbol


def parse(text: str | bytes, sorts: Sorts, decls: Declarations) -> _core.Script:
    functions = [(name, _function(symbol)) for name, symbol in decls.items()]
    return _core.parse(text.encode() if isinstance(text, str) else text, list(sorts.items()), functions)


def parse_smt2_string(
    s: str | bytes, sorts: Sorts | None = None, decls: Declarations | None = None
) -> list[BoolRef]:
    """The assertions of a script, which may use `sorts` and `decls` by their keys without declaring them.

    >>> parse_smt2_string("(declare-const x Int) (assert (< 0 x top))", decls={"top": Int("y")})
    [And(0 < x, x < y)]
    """
    return parse(s, sorts or {}, decls or {}).assertions


def parse_smt2_file(
    f: FileName, sorts: Sorts | None = None, decls: Declarations | None = None
) -> list[BoolRef]:
    """Like `parse_smt2_string`, for a file."""
    return parse_smt2_string(contents(f), sorts, decls)
