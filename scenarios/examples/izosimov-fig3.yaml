# A reconstruction of Figure 3 of Izosimov, Polian, Pop, Eles and Peng (2009). The
# deadline and the goal are the paper's. The table is a stand-in that fits its text:
# the levels need 6, 2 and 1 re-executions, the first is then late, and the other two
# end together, the third at twice the cost.
#
#   upset design izosimov-fig3 --strategy hardening
version: 1
name: izosimov-fig3
description: One process, three hardening levels; a reconstruction (for upset design)
requirement: 1e-5/h
recovery: {kernel: shared-budget, retries: 0, overhead: 20} # the strategy chooses the retries
nodes:
- name: N1
  levels:
  - {cost: 10, tasks: {P1: {wcet: 80, failure_probability: 4e-2}}}
  - {cost: 20, tasks: {P1: {wcet: 100, failure_probability: 4e-4}}}
  - {cost: 40, tasks: {P1: {wcet: 160, failure_probability: 4e-6}}}
tasks:
- {name: P1, period: 360}
