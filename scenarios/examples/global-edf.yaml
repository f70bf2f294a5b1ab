# Five tasks with a utilization of 1.35 share two cores, and their jobs migrate freely.
#
# Without faults every deadline is met. A re-execution takes a core from another job,
# so faults in different tasks can add up to a miss.
# Compare:  upset run global-edf --set nodes.cpu.cores=3
version: 1
name: global-edf
description: Global EDF on two cores, with re-execution after a fault
faults: {rate: 1e-3/h} # on each core
recovery: {kernel: reexecute, retries: 2}
nodes:
- {name: cpu, scheduler: edf, cores: 2}
tasks:
- {name: radar, wcet: 3, period: 10}
- {name: camera, wcet: 6, period: 20}
- {name: fuse, wcet: 5, period: 20}
- {name: plan, wcet: 12, period: 40}
- {name: map, wcet: 8, period: 40}
