# Bursts double this node's mean fault rate, and the formulas are told so. They still
# come out far too low, since a recovery tends to meet the burst that caused it.
# Compare:  upset run bursts --set faults.bursts.rate=0/h --set faults.rate=2e-3/h
version: 1
name: bursts
description: Faults that come in bursts make formulas that assume independence optimistic
faults:
  rate: 1e-3/h
  bursts: {rate: 1.2/h, length: 30ms, factor: 1e5}
recovery: {kernel: shared-budget, retries: 1}
nodes:
- {name: cpu, scheduler: static}
tasks:
- {name: sense, wcet: 8, period: 100}
- {name: control, wcet: 20, period: 100}
- {name: act, wcet: 5, period: 100}
