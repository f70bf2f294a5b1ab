# Three nodes that can die in a mission of 1,000 hours. The rows of the tasks show what
# still runs at its end: the logger goes with one node, the display with two, and the
# brake with all three, though on two it can no longer outvote a silent corruption.
version: 1
name: degrading
description: Replicated tasks on three nodes that can die, so the system degrades by steps
mission: 1000h
faults:
  rate: 1e-3/h
  outcomes: {due: 0.9, sdc: 0.1}
  permanent: 1e-7/h
recovery: {kernel: reexecute, retries: 1}
nodes:
- {name: a}
- {name: b}
- {name: c}
tasks:
- {name: brake, wcet: 2, period: 20, replicas: [a, b, c]}
- {name: display, wcet: 4, period: 40, replicas: [a, b]}
- {name: logger, wcet: 6, period: 40, node: c}
