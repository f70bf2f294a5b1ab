# A made-up brake controller, and a file to start your own from.
#
# Any one re-execution meets every deadline, but one in control and one in
# diagnose make diagnose miss its own. A formula that looks at one job at a time
# does not see that.
version: 1
name: brake-controller
description: A rate-monotonic controller in which faults in different jobs add up to a miss
time_unit: ms # of bare numbers; a time may also carry its own unit, as in 450us
mission: 1h
requirement: 1e-9/h # for the whole system
faults:
  rate: 1e-3/h # with no outcomes given, every fault is a detected error
recovery: {kernel: reexecute, retries: 2}
nodes:
- {name: ecu, scheduler: rm}
tasks:
- {name: sense, wcet: 1, period: 10}
- {name: control, wcet: 3, period: 10}
- {name: actuate, wcet: 2, period: 20}
- {name: diagnose, wcet: 6, period: 40, deadline: 30, recovery: {retries: 1}}
claims:
# The chance that some job in the 40 ms hyperperiod is hit in all its executions:
# the sum over the jobs of (rate * wcet)^(retries + 1).
- {source: retries-run-out, scope: system, metric: failure, value: 2.778e-18}
