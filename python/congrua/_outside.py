"""The usual ways into z3py's other theories, which say at once what is wrong.

>>> BitVec("x", 8)
Traceback (most recent call last):
congrua.OutsideFragment: BitVec: Congrua does not decide bit-vectors
"""

from collections.abc import Callable
from typing import NoReturn

from ._core import OutsideFragment


def _refusals(construct: str, *names: str) -> list[Callable[..., NoReturn]]:
    def refusal(name: str) -> Callable[..., NoReturn]:
        def refuse(*args: object, **keywords: object) -> NoReturn:
            raise OutsideFragment(f"{name}: Congrua does not decide {construct}")

        refuse.__name__ = refuse.__qualname__ = name
        refuse.__doc__ = f"Raises `OutsideFragment`, since Congrua does not decide {construct}."
        return refuse

    return [refusal(name) for name in names]


Array, ArraySort = _refusals("arrays", "Array", "ArraySort")
BitVec, BitVecs = _refusals("bit-vectors", "BitVec", "BitVecs")
BitVecSort, BitVecVal = _refusals("bit-vectors", "BitVecSort", "BitVecVal")
(Datatype,) = _refusals("datatypes other than EnumSort", "Datatype")
Exists, ForAll = _refusals("quantifiers", "Exists", "ForAll")
(FP,) = _refusals("floating-point numbers", "FP")
String, Strings, StringSort = _refusals("strings", "String", "Strings", "StringSort")
(ToInt,) = _refusals("the rounding of reals", "ToInt")
