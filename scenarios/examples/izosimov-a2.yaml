# Izosimov, Polian, Pop, Eles and Peng (2009), appendix A.2, with k = 1 on each
# node. The failure probabilities are the paper's; the execution times are ours.
version: 1
name: izosimov-a2
description: Two nodes that each share one re-execution a period (Izosimov et al., 2009)
requirement: 1e-5/h
nodes:
- name: N1
  scheduler: static
  recovery: {kernel: shared-budget, retries: 1, overhead: 15}
- name: N2
  scheduler: static
  recovery: {kernel: shared-budget, retries: 1, overhead: 15}
tasks: # failure_probability is that of one execution, and stands in for a fault rate
- {name: P1, node: N1, wcet: 75, period: 360, failure_probability: 1.2e-5}
- {name: P2, node: N1, wcet: 90, period: 360, failure_probability: 1.3e-5}
- {name: P3, node: N2, wcet: 60, period: 360, failure_probability: 1.2e-5}
- {name: P4, node: N2, wcet: 75, period: 360, failure_probability: 1.3e-5}
