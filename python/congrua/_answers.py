"""What a query gives, besides a model."""

from collections.abc import Iterator

from ._core import Z3Exception

_NAMES = {1: "sat", -1: "unsat", 0: "unknown"}


class CheckSatResult:
    """`sat`, `unsat` or `unknown`. Compare it with `==`: as in z3py, all three are true to `if`."""

    def __init__(self, r: int) -> None:
        self.r = r

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckSatResult) and self.r == other.r

    def __hash__(self) -> int:
        return self.r

    def __repr__(self) -> str:
        return _NAMES[self.r]


sat, unsat, unknown = map(CheckSatResult, _NAMES)


class Statistics:
    """Counters, summed over a solver's queries. Their names may change between versions.

    >>> s = Solver()
    >>> s.check(Bool("p"))
    sat
    >>> s.statistics().conflicts
    0
    """

    def __init__(self, counters: list[tuple[str, int]]) -> None:
        self._counters = dict(counters)

    def keys(self) -> list[str]:
        """The names."""
        return list(self._counters)

    def get_key_value(self, key: str) -> int:
        """The counter with this name."""
        if key not in self._counters:
            raise Z3Exception(f"no counter is called {key}")
        return self._counters[key]

    def __getattr__(self, name: str) -> int:
        key = name.replace("_", "-")
        if name.startswith("_") or key not in self._counters:
            raise AttributeError(name)
        return self._counters[key]

    def __getitem__(self, idx: int) -> tuple[str, int]:
        return list(self)[idx]

    def __iter__(self) -> Iterator[tuple[str, int]]:
        return iter(self._counters.items())

    def __len__(self) -> int:
        return len(self._counters)

    def __repr__(self) -> str:
        width = max(map(len, self._counters), default=0)
        return "(" + "\n ".join(f":{name:{width}} {count}" for name, count in self) + ")"
