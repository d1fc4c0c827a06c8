"""Times the same programs under congrua and z3py, each run in a process of its own.

Building is making the terms and adding them to a solver. The whole is that, the check, and reading the
solution, which is then verified in plain Python. Starting Python and importing are not counted.
"""

import argparse
import subprocess
import sys
from collections.abc import Callable
from importlib import import_module
from itertools import combinations, pairwise, product
from random import Random
from statistics import median
from time import perf_counter
from typing import Any

# A solver, the terms whose values are the solution, and a test of those values.
Built = tuple[Any, dict[Any, Any], Callable[[dict[Any, Any]], bool]]

SHOP_SIZE, SHOP_OPTIMUM = 15, 1200


def job_shop(z: Any, solver: Any, makespan: Any, most: int) -> Built:
    """As in Taillard's shops, each job visits the machines in a random order, for 1 to 99 hours each."""
    random, each = Random(1), range(SHOP_SIZE)
    routes = [random.sample(each, SHOP_SIZE) for _ in each]
    hours = {step: random.randint(1, 99) for step in product(each, each)}
    orders = [((job, one), (job, other)) for job in each for one, other in pairwise(routes[job])]
    clashes = [((one, machine), (other, machine)) for machine in each for one, other in combinations(each, 2)]
    start = {(job, machine): z.Int(f"start_{job}_{machine}") for job, machine in hours}
    for step, time in hours.items():
        solver.add(start[step] >= 0, start[step] + time <= makespan)
    for a, b in orders:
        solver.add(start[a] + hours[a] <= start[b])
    for a, b in clashes:
        solver.add(z.Or(start[a] + hours[a] <= start[b], start[b] + hours[b] <= start[a]))

    def is_right(at: dict[Any, int]) -> bool:
        return (
            all(0 <= at[step] <= most - time for step, time in hours.items())
            and all(at[a] + hours[a] <= at[b] for a, b in orders)
            and all(at[a] + hours[a] <= at[b] or at[b] + hours[b] <= at[a] for a, b in clashes)
        )

    return solver, start, is_right


def deadline(z: Any) -> Built:
    """15×15 job shop, within 5% of the optimum"""
    most = SHOP_OPTIMUM * 105 // 100
    return job_shop(z, z.Solver(), most, most)


def shortest(z: Any) -> Built:
    """15×15 job shop, optimised"""
    optimizer, makespan = z.Optimize(), z.Int("makespan")
    optimizer.minimize(makespan)
    return job_shop(z, optimizer, makespan, SHOP_OPTIMUM)


def queens(z: Any) -> Built:
    """100 queens"""
    size, solver = 100, z.Solver()
    column = {row: z.Int(f"queen_{row}") for row in range(size)}
    solver.add([z.And(0 <= it, it < size) for it in column.values()])
    solver.add(z.Distinct(*column.values()))
    for i, j in combinations(column, 2):
        solver.add(column[i] - column[j] != i - j, column[i] - column[j] != j - i)

    def is_right(at: dict[int, int]) -> bool:
        diagonals = [{at[row] + slope * row for row in at} for slope in (-1, 1)]
        return set(at.values()) == set(range(size)) and all(len(it) == size for it in diagonals)

    return solver, column, is_right


def rota(z: Any) -> Built:
    """40-person rota for four weeks"""
    people, days, needed = range(40), range(28), {"early": 11, "late": 9, "night": 6}
    duties = list(product(people, days, needed))
    # Each is some duties, and the fewest and most of them that may be worked.
    rules = [([(p, day, shift) for p in people], n, n) for day in days for shift, n in needed.items()]
    random = Random(1)
    for p in people:
        rules += [([(p, day, shift) for shift in needed], 0, 1) for day in days]
        rules += [([(p, day, "night"), (p, day + 1, "early")], 0, 1) for day in days[:-1]]
        rules += [(list(product([p], days[first : first + 7], needed)), 0, 5) for first in days[::7]]
        rules.append((list(product([p], days, needed)), 16, 20))
        rules.append((list(product([p], days, ["night"])), 0, 6))
        rules.append((list(product([p], random.sample(days, 3), needed)), 0, 0))
    solver, works = z.Solver(), {duty: z.Bool("works_{}_{}_{}".format(*duty)) for duty in duties}
    for some, fewest, most in rules:
        flags = [works[duty] for duty in some]
        solver.add(z.AtMost(*flags, most), *([z.AtLeast(*flags, fewest)] if fewest else []))

    def is_right(on: dict[Any, bool]) -> bool:
        return all(fewest <= sum(on[duty] for duty in some) <= most for some, fewest, most in rules)

    return solver, works, is_right


PROGRAMS = {program.__name__: program for program in (deadline, shortest, queens, rota)}


def run(package: str, program: str, limit: float) -> None:
    """Prints the seconds for building and for the whole, and whether the check finished."""
    z = import_module(package)
    began = perf_counter()
    solver, unknowns, is_right = PROGRAMS[program](z)
    built = perf_counter()
    solver.set("timeout", int(1000 * limit))
    answer = solver.check()
    if answer != z.unknown:
        model = solver.model()
        values = {key: model.eval(term, model_completion=True).py_value() for key, term in unknowns.items()}
    ended = perf_counter()
    if answer != z.unknown and not is_right(values):
        sys.exit(f"{package} gave a wrong solution for {program}")
    print(built - began, ended - began, int(answer != z.unknown))


def measure(package: str, program: str, limit: float, runs: int) -> tuple[float, float, bool]:
    """The median times. A run that reaches the limit is the last."""
    rows: list[list[float]] = []
    while len(rows) < runs and all(row[2] for row in rows):
        command = [sys.executable, __file__, program, f"--limit={limit}", f"--only={package}"]
        rows.append([float(word) for word in subprocess.check_output(command).split()])
    building, whole, finished = zip(*rows, strict=True)
    return median(building), median(whole), all(finished)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*", metavar="PROGRAM", help=f"some of {', '.join(PROGRAMS)}")
    parser.add_argument("--runs", type=int, default=3, help="default: %(default)s")
    parser.add_argument("--limit", type=float, default=60, help="seconds for a check; default: %(default)s")
    parser.add_argument("--only", choices=["congrua", "z3"], help="run once, and print the bare seconds")
    options = parser.parse_args()
    if unknown := set(options.programs) - set(PROGRAMS):
        parser.error(f"no program is called {min(unknown)}")
    if not options.only:
        print("| program | building | z3py | share | whole | z3py | share |\n| --- |" + " ---: |" * 6)
    for program in options.programs or PROGRAMS:
        if options.only:
            run(options.only, program, options.limit)
            continue
        ours, theirs = (measure(it, program, options.limit, options.runs) for it in ("congrua", "z3"))
        building = [f"{ours[0]:.3f} s", f"{theirs[0]:.3f} s", f"{ours[0] / theirs[0]:.2g}"]
        whole = [f"{'' if finished else '> '}{seconds:.3f} s" for _, seconds, finished in (ours, theirs)]
        share = f"{'' if theirs[2] else '< '}{ours[1] / theirs[1]:.2g}" if ours[2] else "unknown"
        print("|", " | ".join([str(PROGRAMS[program].__doc__), *building, *whole, share]), "|", flush=True)


if __name__ == "__main__":
    main()
