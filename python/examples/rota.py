"""Finds the smallest team that can staff four days of shifts."""

from congrua import *

DAYS, NEEDED = range(4), {"early": 1, "late": 1, "night": 1}


def staffs(team: range) -> bool:
    works = {(p, day, shift): Bool(f"{p}_{day}_{shift}") for p in team for day in DAYS for shift in NEEDED}
    s = Solver()
    for day in DAYS:
        for shift, needed in NEEDED.items():
            s.add(PbEq([(works[p, day, shift], 1) for p in team], needed))
    for p in team:
        s.add([AtMost(*(works[p, day, shift] for shift in NEEDED), 1) for day in DAYS])
        s.add([Implies(works[p, day, "night"], Not(works[p, day + 1, "early"])) for day in DAYS[:-1]])
        s.add(Sum([If(works[p, day, shift], 1, 0) for day in DAYS for shift in NEEDED]) <= 3)
    if s.check() == unsat:
        return False
    print(sum(is_true(s.model()[duty]) for duty in works.values()), "duties are shared out")
    return True


print("the team needs", next(size for size in range(2, 10) if staffs(range(size))), "people")
