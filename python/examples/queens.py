"""Lists all the ways to place seven queens, by ruling out each one that is found."""

from congrua import *

N = 7
columns = IntVector("queen", N)
s = Solver()
s.add([And(0 <= column, column < N) for column in columns])
s.add(Distinct(columns))
s.add(Distinct([column + row for row, column in enumerate(columns)]))
s.add(Distinct([column - row for row, column in enumerate(columns)]))

boards = []
while s.check() == sat:
    m = s.model()
    boards.append([m[column].as_long() for column in columns])
    s.add(Or([constant() != m[constant] for constant in m]))

print(len(boards), "solutions")
for board in sorted(boards):
    print(board)
