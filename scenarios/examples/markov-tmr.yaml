# Triple modular redundancy as a chain of your own, with units that fail at
# l = 1e-4/h and a voter that fails at v = 1e-5/h. Its two absorbing states tell
# the causes of failure apart.
version: 1
name: markov-tmr
description: A Markov chain of TMR that tells whether the units or the voter end it
mission: 1000h
markov:
  initial: three
  transitions:
  - {from: three, to: two, rate: 3e-4/h}
  - {from: three, to: no-voter, rate: 1e-5/h}
  - {from: two, to: outvoted, rate: 2e-4/h}
  - {from: two, to: no-voter, rate: 1e-5/h}
claims:
# v(5l + v) / ((2l + v)(3l + v)), by first-step analysis
- {source: first-step, scope: state, name: no-voter, metric: absorption, value: 0.078341}
