# So, Jun, Lee, Kim and Shrivastava (2026): the task sets of Figures 5 and 6.
# The grains are those of the authors' scripts, as is the rounding of Table II's outcomes.
version: 1
name: preface
generate:
  kind: uunifast
  sets: 1000
  tasks: 5
  utilization: 0.1
  periods: {distribution: uniform, min: 50, max: 1000, grain: 0.1}
  wcet: {grain: 0.1}
  each:
    requirement: [1e-3/h, 1e-5/h, 1e-7/h, 1e-9/h]
    outcomes:
    - {due: 0.264, sdc: 0.00019}
    - {due: 0.268, sdc: 0.00037}
    - {due: 0.224, sdc: 0.00019}
    - {due: 0.279, sdc: 0.00019}
    - {due: 0.266, sdc: 0.00028}
    - {due: 0.296, sdc: 0.00009}
    - {due: 0.255, sdc: 0.00019}
