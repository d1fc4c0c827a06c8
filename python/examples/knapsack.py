"""Packs the most valuable bag, and among such bags the lightest."""

from congrua import *

# Each has a weight and a value.
ITEMS = {"map": (1, 15), "tent": (11, 40), "stove": (6, 25), "rope": (4, 10), "camera": (3, 25)}
packed = {name: Bool(name) for name in ITEMS}
weight = Sum([If(packed[name], kilos, 0) for name, (kilos, _) in ITEMS.items()])
value = sum(packed[name] * worth for name, (_, worth) in ITEMS.items())

o = Optimize()
o.add(weight <= 16, Implies(packed["stove"], packed["tent"]))
best, lightest = o.maximize(value), o.minimize(weight)
print(o.check(), "value", best.value(), "weight", lightest.value())
print([name for name in ITEMS if is_true(o.model()[packed[name]])])
