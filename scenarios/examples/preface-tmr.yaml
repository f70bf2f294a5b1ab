# The model of PREFACE (So, Jun, Lee, Kim and Shrivastava, 2026). The outcomes are
# those measured on MiBench programs; the times and requirements are ours.
version: 1
name: preface-tmr
description: Voting beside re-execution, with a requirement for each task (So et al., 2026)
faults: {rate: 1e-3/h}
nodes:
- {name: cpu, scheduler: edf}
tasks:
# Triple redundancy. It mostly fails by a tie: one DUE and one SDC.
- name: sort
  wcet: 10
  period: 100
  outcomes: qsort
  recovery: {kernel: proactive, executions: 3, votes: 3}
  requirement: 1e-9/h
# A fourth execution replaces one that a DUE has cost, and so breaks that tie.
- name: digest
  wcet: 5
  period: 200
  outcomes: sha
  recovery: {kernel: proactive, executions: 4, votes: 3}
  requirement: 1e-9/h
# Re-execution is cheaper, but lets every SDC through.
- name: checksum
  wcet: 2
  period: 50
  outcomes: crc32
  recovery: {kernel: reexecute, retries: 1}
  requirement: 1e-7/h
- name: audio
  wcet: 8
  period: 100
  outcomes: adpcm-encode
  recovery: {kernel: reexecute, retries: 1}
  requirement: 1e-5/h
