# The model of Ma, Chantem, Dick and Hu (2018), on a task set of ours. A slowed
# task runs longer and meets a higher fault rate, but recovers at full speed.
# Their equation 8 takes the recovery to be as fragile as the slowed execution.
version: 1
name: ma-dvfs
description: Shared slack with two tasks slowed by DVFS (Ma et al., 2018)
faults:
  rate: 1e-6/s   # at full speed
  sensitivity: 3 # a thousand times that at the lowest frequency
recovery: {kernel: shared-slack}
nodes:
- name: core0
  scheduler: static
  frequencies: [0.4, 0.5, 0.8, 1]
tasks: # wcet is the time at full speed
- {name: t1, wcet: 10, period: 200, frequency: 1}
- {name: t2, wcet: 20, period: 200, frequency: 1}
- {name: t3, wcet: 20, period: 200, frequency: 0.8}
- {name: t4, wcet: 40, period: 200, frequency: 0.5}
