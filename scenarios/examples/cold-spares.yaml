# One pump runs while two wait, unworn. One switch in a hundred goes wrong, and
# that matters more than running out of pumps. The claim overlooks it.
version: 1
name: cold-spares
description: A pump with two cold spares and a switch that can go wrong
mission: 1000h
times: [10h, 100h, 1000h]
components:
- {name: pump, count: 3, failure_rate: 1e-4/h}
- {name: seal, weibull: {scale: 2e5h, shape: 1.5}} # wears out
structure:
  series:
  - {spares: cold, of: [pump], need: 1, coverage: 0.99}
  - seal
claims:
- {source: perfect-switch, metric: failure, value: 5.08e-4}
