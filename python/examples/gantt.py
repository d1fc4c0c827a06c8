"""Finds a shortest schedule for a job shop, and draws it: python gantt.py [PICTURE]"""

import sys
from itertools import combinations, pairwise

import matplotlib.pyplot as plt

from congrua import *

MACHINES = ["saw", "lathe", "drill", "sand", "paint"]
# Each job's steps in order, as a machine and the hours on it.
JOBS = {
    "table": [("saw", 5), ("lathe", 6), ("drill", 3), ("sand", 4), ("paint", 5)],
    "chair": [("lathe", 4), ("saw", 3), ("sand", 5), ("drill", 4), ("paint", 3)],
    "shelf": [("drill", 3), ("sand", 3), ("paint", 6), ("saw", 4), ("lathe", 2)],
    "stool": [("saw", 2), ("drill", 5), ("lathe", 5), ("paint", 3), ("sand", 3)],
    "bench": [("sand", 4), ("saw", 6), ("drill", 5), ("lathe", 4), ("paint", 2)],
    "frame": [("paint", 4), ("lathe", 3), ("sand", 4), ("saw", 5), ("drill", 6)],
}

hours = {(job, machine): time for job, steps in JOBS.items() for machine, time in steps}
start = {step: Int("_".join(step)) for step in hours}
finish = {step: start[step] + hours[step] for step in hours}
makespan = Int("makespan")

o = Optimize()
o.add([And(start[step] >= 0, finish[step] <= makespan) for step in hours])
for job, steps in JOBS.items():
    o.add([finish[job, first] <= start[job, second] for (first, _), (second, _) in pairwise(steps)])
for machine in MACHINES:
    for one, other in combinations([(job, machine) for job in JOBS], 2):
        o.add(Or(finish[one] <= start[other], finish[other] <= start[one]))
o.minimize(makespan)
print(o.check())
m = o.model()
length = m[makespan].as_long()
print("the shortest schedule takes", length, "hours")

plt.rcParams["svg.fonttype"] = "none"
figure, axes = plt.subplots(figsize=(9, 2.8), layout="constrained")
for job, colour in zip(JOBS, plt.colormaps["Set2"](range(len(JOBS))), strict=True):
    steps_of_job = [(job, machine) for machine in MACHINES]
    lefts = [m[start[step]].as_long() for step in steps_of_job]
    widths = [hours[step] for step in steps_of_job]
    bars = axes.barh(MACHINES, widths, left=lefts, color=colour, edgecolor="white")
    axes.bar_label(bars, [job] * len(MACHINES), label_type="center", fontsize=9)
axes.set(xlim=(0, length), xlabel="hours", title=f"A shortest schedule: {length} hours")
axes.invert_yaxis()
axes.spines[["top", "right"]].set_visible(False)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "gantt.svg")
