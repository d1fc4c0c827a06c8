"""Colours a map with as few colours as it can, and counts the ways."""

from congrua import *

NEIGHBOURS = {"A": "BCDEF", "B": "CF", "C": "D", "D": "E", "E": "F", "F": "G"}
COUNTRIES = "ABCDEFG"
PALETTE = ["red", "green", "blue", "yellow"]

for size in (3, 4):
    Colour, colours = EnumSort(f"Colour{size}", PALETTE[:size])
    colour = {country: Const(country, Colour) for country in COUNTRIES}
    s = Solver()
    s.add([colour[one] != colour[other] for one in NEIGHBOURS for other in NEIGHBOURS[one]])
    s.add([colour[country] == fixed for country, fixed in zip("ABC", colours)])

    ways = []
    while s.check() == sat:
        m = s.model()
        ways.append([str(m[colour[country]]) for country in COUNTRIES])
        s.add(Or([constant != m[constant] for constant in colour.values()]))
    print(Colour, "gives", len(ways), "ways", min(ways, default=""))
