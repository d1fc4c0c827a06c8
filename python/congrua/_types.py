"""Names for what the package's functions take and give."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsIndex, TypeAlias

from ._core import ArithRef, BoolRef, ExprRef

Name: TypeAlias = str | int
Number: TypeAlias = SupportsIndex | float | Fraction | Decimal | str
Formula: TypeAlias = BoolRef | bool
Formulas: TypeAlias = Formula | Iterable[Formula]
Quantity: TypeAlias = ArithRef | BoolRef | Number
Term: TypeAlias = ExprRef | Number
Terms: TypeAlias = Term | Iterable[Term]

# A term whose class depends on a sort that is known only when the program runs.
AnyTerm: TypeAlias = Any
