# A reconstruction of Figures 1 and 4 of Izosimov, Polian, Pop, Eles and Peng (2009).
# The deadline, the overhead, the goal and the four probabilities of appendix A.2 are
# the paper's. The edges and the rest of the tables are stand-ins that fit its text:
# both nodes at level 2, with one re-execution each, cost 72 and win; of the single
# nodes only N2 at level 3 is in time, and it costs more.
#
#   upset design izosimov-fig4 --strategy hardening
version: 1
name: izosimov-fig4
description: A graph of four processes, two nodes; a reconstruction (for upset design)
requirement: 1e-5/h
recovery: {kernel: shared-budget, retries: 0, overhead: 15} # the strategy chooses the retries
nodes:
- name: N1
  levels:
  - cost: 16
    tasks:
      P1: {wcet: 60, failure_probability: 1.2e-3}
      P2: {wcet: 75, failure_probability: 1.3e-3}
      P3: {wcet: 60, failure_probability: 1.4e-3}
      P4: {wcet: 75, failure_probability: 1.6e-3}
  - cost: 32
    tasks:
      P1: {wcet: 75, failure_probability: 1.2e-5}
      P2: {wcet: 90, failure_probability: 1.3e-5}
      P3: {wcet: 75, failure_probability: 1.4e-5}
      P4: {wcet: 90, failure_probability: 1.6e-5}
  - cost: 64
    tasks:
      P1: {wcet: 90, failure_probability: 1.2e-10}
      P2: {wcet: 105, failure_probability: 1.3e-10}
      P3: {wcet: 90, failure_probability: 1.4e-10}
      P4: {wcet: 105, failure_probability: 1.6e-10}
- name: N2
  levels:
  - cost: 20
    tasks:
      P1: {wcet: 50, failure_probability: 1e-3}
      P2: {wcet: 65, failure_probability: 1.2e-3}
      P3: {wcet: 50, failure_probability: 1.2e-3}
      P4: {wcet: 65, failure_probability: 1.3e-3}
  - cost: 40
    tasks:
      P1: {wcet: 60, failure_probability: 1e-5}
      P2: {wcet: 75, failure_probability: 1.2e-5}
      P3: {wcet: 60, failure_probability: 1.2e-5}
      P4: {wcet: 75, failure_probability: 1.3e-5}
  - cost: 80
    tasks:
      P1: {wcet: 75, failure_probability: 1e-10}
      P2: {wcet: 90, failure_probability: 1.2e-10}
      P3: {wcet: 75, failure_probability: 1.2e-10}
      P4: {wcet: 90, failure_probability: 1.3e-10}
tasks:
- {name: P1, period: 360}
- {name: P2, period: 360, after: [{task: P1, message: 10}]}
- {name: P3, period: 360}
- {name: P4, period: 360, after: [{task: P1, message: 10}, {task: P3, message: 10}]}
