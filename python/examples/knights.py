"""Knights always tell the truth, and knaves always lie. Who is which?"""

from congrua import *

ada, ben, cleo, dev = people = Bools("Ada Ben Cleo Dev")
statements = {
    ada: Xor(ben, cleo),
    ben: And(ada, Not(dev)),
    cleo: Implies(dev, ben),
    dev: AtLeast(*people, 3),
}

s = Solver()
for speaker, statement in statements.items():
    s.add(speaker == statement)

for person in people:
    roles = {"knight": person, "knave": Not(person)}
    print(person, "is a", " or a ".join(role for role, claim in roles.items() if s.check(claim) == sat))

prove(Not(And(ada, ben)) == Or(Not(ada), Not(ben)))
solve(ada, Implies(ada, ben), Not(ben))
