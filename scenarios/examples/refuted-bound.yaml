# The first counterexample in the artifact of Chen, Günzel, von der Brüggen and Chen (2022).
#
# The bound `synchronous` takes the worst job of t2 to be the one released together with
# t1. That job misses if one job of t1 overruns: 0.1. A later job of t2 misses if either
# of two does: 1 - 0.9^2 = 0.19. The bounds `carry-in` and `inflation` allow for that.
version: 1
name: refuted-bound
description: Two tasks on which the long-standing bound on deadline failure is optimistic
nodes:
- {name: cpu, scheduler: rm}
tasks:
- name: t1
  period: 4
  execution_times:
  - {time: 1, probability: 0.9}
  - {time: 2.5, probability: 0.1}
- {name: t2, wcet: 3, period: 4.4}
