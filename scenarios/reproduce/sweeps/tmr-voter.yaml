# Three units behind a voter, which first is perfect and then can fail.
version: 1
name: tmr-voter
mission: 2000h
components:
- {name: unit, count: 3, failure_rate: 1e-4/h}
- {name: voter, failure_rate: 0/h}
structure:
  series:
  - {at_least: 2, of: [unit]}
  - voter
claims:
- source: notes
  metric: failure
  value: >-
    1 - (3 * exp(-2 * components.unit.failure_rate * mission) * (1 - exp(-components.unit.failure_rate * mission))
    + exp(-3 * components.unit.failure_rate * mission)) * exp(-components.voter.failure_rate * mission)
sweep:
  components.voter.failure_rate: [0/h, 2e-5/h]
  mission: {from: 2000h, to: 20000h, step: 2000h}
