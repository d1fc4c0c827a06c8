"""A logic puzzle: four neighbours, each with a house, a pet and a drink."""

from congrua import *

ana, bo, cy, di = people = Ints("Ana Bo Cy Di")
cat, dog, eel, fox = pets = Ints("cat dog eel fox")
tea, milk, juice, water = drinks = Ints("tea milk juice water")

s = Solver()
for group in (people, pets, drinks):
    s.add(Distinct(group))
    s.add([And(house >= 1, house <= 4) for house in group])

s.add(bo == 1, cy == dog, milk == 3, eel == tea)
s.add(Abs(ana - fox) == 1, di == juice + 2, eel < dog, Abs(cy - bo) == 1)

print(s.check())
m = s.model()
everything = people + pets + drinks
for house in range(1, 5):
    print(house, [thing for thing in everything if m[thing].as_long() == house])
print("unique:", s.check(Or([thing != m[thing] for thing in everything])) == unsat)
