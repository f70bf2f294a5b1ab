# After Ma, Chantem, Dick and Hu (2018). The five tasks take 5 s of a 6.5 s frame,
# so the slack holds any one recovery, and no two.
version: 1
name: ma-five-tasks
description: Five tasks that recover out of 1.5 s of shared slack (Ma et al., 2018)
faults: {rate: 1e-6/s, sensitivity: 3}
recovery: {kernel: shared-slack}
nodes:
- name: core0
  scheduler: static # in the order below, without preemption
  frequencies: [0.4, 0.5, 0.8, 1]
tasks:
- {name: t1, wcet: 800, period: 6500}
- {name: t2, wcet: 900, period: 6500}
- {name: t3, wcet: 1000, period: 6500}
- {name: t4, wcet: 1100, period: 6500}
- {name: t5, wcet: 1200, period: 6500}
