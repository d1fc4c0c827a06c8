"""Picks the hour that goes against the least weight of wishes."""

from congrua import *

hour = Int("hour")
o = Optimize()
o.add(9 <= hour, hour <= 17, hour != 12)
regret = o.add_soft(hour < 11, weight=3)
o.add_soft(hour > 13, weight=2)
o.add_soft(Or(hour == 10, hour >= 16), weight=2)
o.add_soft(hour <= 15)
print(o.check(), o.model()[hour], "with regret", regret.value())

o.push()
o.add(hour > 10)
o.minimize(hour)
print(o.check(), o.model()[hour], "with regret", regret.value())
o.pop()
