"""Z3's parameters, as names and texts."""

from typing import TypeAlias

from ._core import Session, Z3Exception

Value: TypeAlias = bool | int | float | str
Parameters: TypeAlias = dict[str, str]

# What new solvers start with.
defaults: Parameters = {}

# These only lay out what z3py prints.
_LAYOUT = {"html_mode", "max_args", "max_depth", "max_indent", "max_lines", "max_visited", "max_width"}


def _text(value: Value) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def changed(parameters: Parameters, args: tuple[Value, ...], keys: dict[str, Value]) -> Parameters:
    """The changes come last, so that they override other spellings of the same parameter."""
    if len(args) % 2:
        raise Z3Exception("parameters come in pairs of a name and a value")
    pairs = [*zip(args[::2], args[1::2], strict=True), *keys.items()]
    changes = {str(key).lstrip(":").lower().replace("-", "_"): _text(value) for key, value in pairs}
    merged = {key: value for key, value in parameters.items() if key not in changes} | changes
    return {key: value for key, value in merged.items() if key not in _LAYOUT}


def set_param(*args: Value, **keys: Value) -> None:
    """Like `Solver.set`, for the solvers that are made from now on.

    >>> set_param("smt.random_seed", 7, timeout=5000)
    >>> reset_params()
    """
    parameters = changed(defaults, args, keys)
    Session().configure(list(parameters.items()))  # Raises now if any is wrong.
    reset_params()
    defaults.update(parameters)


set_option = set_param


def reset_params() -> None:
    """Undoes every `set_param`."""
    defaults.clear()
