"""Chooses versions of packages, and says which requirements clash when there are none."""

from congrua import *

app, web, tls, log = packages = Ints("app web tls log")
requirements = {
    "app 3 needs web 5": Implies(app >= 3, web >= 5),
    "web 5 needs tls 4": Implies(web >= 5, tls >= 4),
    "log keeps up with tls": log - tls >= -1,
    "log is pinned": log == 2,
    "web is at most 9": web <= 9,
}

s = Solver()
s.set("core.minimize", True)
s.add([version >= 1 for version in packages])
for name, requirement in requirements.items():
    s.assert_and_track(requirement, name)

for wanted in (2, 3):
    s.push()
    s.add(app == wanted)
    if s.check() == sat:
        m = s.model()
        print(f"app {wanted} installs:", all(is_true(m.eval(it)) for it in requirements.values()))
    else:
        print(f"app {wanted} does not, because", sorted(str(reason) for reason in s.unsat_core()))
    s.pop()
