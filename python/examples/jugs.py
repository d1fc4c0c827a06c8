"""Bounded model checking: the fewest moves that leave 4 litres, with jugs of 3 and 5."""

from itertools import count

from congrua import *


def jugs(step: int) -> list[ArithRef]:
    return Ints(f"small_{step} large_{step}")


def move(step: int) -> BoolRef:
    (small, large), (next_small, next_large) = jugs(step), jugs(step + 1)
    fills_or_empties = [
        And(Or(next_small == 0, next_small == 3), next_large == large),
        And(Or(next_large == 0, next_large == 5), next_small == small),
    ]
    pours = [
        And(next_small == small - litres, next_large == large + litres)
        for litres in range(-3, 4)
    ]
    stops_at_a_mark = Or(next_small == 0, next_small == 3, next_large == 0, next_large == 5)
    fits = And(0 <= next_small, next_small <= 3, 0 <= next_large, next_large <= 5)
    return Or(*fills_or_empties, And(Or(pours), stops_at_a_mark, fits))


s = Solver()
s.add([jug == 0 for jug in jugs(0)])
for moves in count():
    if s.check(jugs(moves)[1] == 4) == sat:
        break
    s.add(move(moves))

m = s.model()
print(moves, "moves:", [tuple(m[jug].as_long() for jug in jugs(step)) for step in range(moves + 1)])
