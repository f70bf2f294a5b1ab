# One unit, against which the redundant systems are measured.
version: 1
name: tmr-simplex
mission: 2000h
components:
- {name: unit, failure_rate: 1e-4/h}
structure: unit
claims:
- {source: notes, metric: failure, value: "1 - exp(-components.unit.failure_rate * mission)"}
- {source: notes, metric: mttf, value: "1 / components.unit.failure_rate"}
sweep:
  mission: {from: 2000h, to: 20000h, step: 2000h}
