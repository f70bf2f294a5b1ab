# Five rate-monotonic tasks, each of whose jobs takes twice its normal time once in 40.
# There are no faults: a miss is made of overruns alone, and it takes many at once.
# The published bounds on the last task's worst job lie up to ten decades apart.
# Compare:  upset run two-modes --set tasks.t5.deadline=80
version: 1
name: two-modes
description: Tasks with a normal and an abnormal time, and the bounds on deadline failure
nodes:
- {name: cpu, scheduler: rm}
tasks:
- {name: t1, period: 10, execution_times: [{time: 1, probability: 0.975}, {time: 2, probability: 0.025}]}
- {name: t2, period: 20, execution_times: [{time: 2, probability: 0.975}, {time: 4, probability: 0.025}]}
- {name: t3, period: 25, execution_times: [{time: 3, probability: 0.975}, {time: 6, probability: 0.025}]}
- {name: t4, period: 50, execution_times: [{time: 6, probability: 0.975}, {time: 12, probability: 0.025}]}
- {name: t5, period: 100, execution_times: [{time: 12, probability: 0.975}, {time: 24, probability: 0.025}]}
