"""Solves a sudoku, and shows that it has no second solution."""

from congrua import *

CLUES = [
    "36...7.4.",
    "...1.2.39",
    "......58.",
    ".4.....96",
    "..9...87.",
    "2.8....54",
    "8.3......",
    "4..9....8",
    ".5.6...2.",
]

grid = [[Int(f"cell_{row}_{column}") for column in range(9)] for row in range(9)]
cells = [cell for row in grid for cell in row]
s = Solver()
s.add([And(1 <= cell, cell <= 9) for cell in cells])
s.add([cell == int(clue) for cell, clue in zip(cells, "".join(CLUES), strict=True) if clue != "."])
for n in range(9):
    s.add(Distinct(grid[n]), Distinct([row[n] for row in grid]))
    s.add(Distinct([grid[n // 3 * 3 + i][n % 3 * 3 + j] for i in range(3) for j in range(3)]))

print(s.check())
m = s.model()
for row in grid:
    print(*(m.evaluate(cell) for cell in row))

s.add(Or([cell != m[cell] for cell in cells]))
print("another solution:", s.check())
