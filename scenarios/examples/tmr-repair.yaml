# A failed unit is back in four hours on average. The system is lost only if a
# second one fails in that window.
version: 1
name: tmr-repair
description: Triple modular redundancy in which each failed unit is repaired
mission: 1y
requirement: 1e-8/h
components:
- {name: unit, count: 3, failure_rate: 2e-6/h, repair_rate: 1/4h}
structure: {at_least: 2, of: [unit]}
