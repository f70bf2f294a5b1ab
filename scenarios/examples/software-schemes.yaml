# Four classical ways to guard one piece of work against faults of the hardware and
# of its own design. The figures are ours, chosen to show how each scheme fails.
version: 1
name: software-schemes
description: Checkpoints, recovery blocks, N versions and duplex, side by side
faults:
  rate: 1e-3/h
  sensitivity: 2
  outcomes: {trap: 0.5, due: 0.3, sdc: 0.2}
  latency: 0.5
nodes:
- {name: cpu, scheduler: edf, frequencies: [0.8, 1]}
tasks:
# A rollback all but removes the DUEs, cheaply. Every SDC gets through.
- name: checkpointed
  wcet: 10
  period: 200
  recovery: {kernel: checkpoint, checkpoints: 4, retries: 1, overhead: 0.2, rollback: 0.3}
# As good as its acceptance test: one wrong result in a hundred passes.
- name: tested
  wcet: 10
  period: 200
  recovery:
    kernel: recovery-blocks
    design_fault: 1e-8
    alternates: [{wcet: 6, design_fault: 1e-6}]
    coverage: 0.99
    false_alarm: 1e-6
    overhead: 0.3
# The vote masks any one version, so the common mode is most of what is left.
- name: voted
  wcet: 10
  period: 200
  recovery:
    kernel: n-version
    versions: [{wcet: 10}, {wcet: 12}, {wcet: 9, design_fault: 1e-7}]
    design_fault: 1e-8
    common_mode: 1e-12
# Hardly ever wrong, but any error stops it.
- name: compared
  wcet: 10
  period: 200
  recovery: {kernel: duplex, undetected: 0.01}
