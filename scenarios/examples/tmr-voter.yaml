# Triple modular redundancy masks the loss of one unit, but not that of the voter.
# The claim leaves the voter out, and so promises too much.
version: 1
name: tmr-voter
description: Three units and a voter that can fail too, without repair
mission: 200h
components:
- {name: unit, count: 3, failure_rate: 5e-5/h}
- {name: voter, failure_rate: 400 FIT}
structure:
  series:
  - {at_least: 2, of: [unit]} # the name stands for all three units
  - voter
claims:
- {source: perfect-voter, metric: failure, value: 2.95e-4}
