# Liu (2009), example 2: Table 12 and Figure 5. A planning cycle of 500 ms has
# f = 1 to 40 faults on average.
version: 1
name: liu-table12
faults:
  rate: 1/500ms
  outcomes: artk68-ft
  latency: 0.45
recovery:
  kernel: tem
  coverage: {trap: 0.68, due: 0.06, sdc: 1}
nodes:
- {name: cpu, scheduler: edf}
tasks:
- {name: t1, wcet: 10, period: 250, deadline: 200}
- {name: t2, wcet: 20, period: 500, deadline: 450}
sweep:
  faults.rate: {from: 1/500ms, to: 40/500ms, points: 40}
