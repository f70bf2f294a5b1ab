# After Ma, Chantem, Dick and Hu (2018). At full speed the cores wear out too soon:
#   upset design ma-rif --strategy gris
# orders the tasks, and slows some until the lifetime is met.
#
# The fault rate, the sensitivity and the range of times are the paper's. It gives
# no task set, power, thermal values or threshold, so those below are stand-ins.
version: 1
name: ma-rif
description: Two cores that must slow down to reach their lifetime (Ma et al., 2018)
faults: {rate: 1e-6/s, sensitivity: 3}
lifetime: {mttf: 20y}
recovery: {kernel: shared-slack}
nodes:
- name: core0
  scheduler: static
  frequencies: [0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
  thermal: {resistance: 15, capacitance: 1, ambient: 45C}
- name: core1
  scheduler: static
  frequencies: [0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
  thermal: {resistance: 15, capacitance: 1, ambient: 45C}
tasks: # wcet and power, in watts, are at full speed
- {name: t1, node: core0, wcet: 1200, period: 8000, power: 3.4}
- {name: t2, node: core0, wcet: 800, period: 8000, power: 2.6}
- {name: t3, node: core0, wcet: 1100, period: 8000, power: 3.8}
- {name: t4, node: core0, wcet: 900, period: 8000, power: 3}
- {name: t5, node: core0, wcet: 1000, period: 8000, power: 3.2}
- {name: t6, node: core1, wcet: 1250, period: 6000, power: 3.6}
- {name: t7, node: core1, wcet: 750, period: 6000, power: 2.8}
- {name: t8, node: core1, wcet: 950, period: 6000, power: 3}
- {name: t9, node: core1, wcet: 1050, period: 6000, power: 2.4}
