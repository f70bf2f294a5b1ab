# A made-up controller that stays stable if at most one of any five of its jobs fails.
#
# When vision overruns, control misses twice in a row. So its misses come in pairs, and
# violations are far commoner than they would be if jobs failed independently.
# Compare:  upset run tolerant-controller --set tasks.control.tolerates.failures=2
version: 1
name: tolerant-controller
description: A controller that tolerates one miss in five jobs, but misses in pairs
nodes:
- {name: cpu, scheduler: fp}
tasks:
- name: vision
  priority: 1
  period: 50
  execution_times:
  - {time: 4, probability: 0.9999}
  - {time: 18, probability: 0.0001}
- name: control
  priority: 2
  period: 10
  wcet: 3
  tolerates: {failures: 1, window: 5}
- {name: log, priority: 3, period: 50, wcet: 16, critical: false}
claims:
# A job misses with p = 4e-5 on average. Were jobs independent, it would also find
# a miss among the four before it with about 4p.
- {source: independent, name: control, metric: violation, value: 6.4e-9}
