# Liu (2009), example 1: Table 9 and Figure 4. A planning cycle of 400 ms has
# f = 1 to 40 faults on average.
version: 1
name: liu-table9
faults:
  rate: 1/400ms
  outcomes: artk68-ft
  latency: 0.45
recovery:
  kernel: tem
  coverage: {trap: 0.68, due: 0.06, sdc: 1}
nodes:
- {name: cpu, scheduler: edf}
tasks:
- {name: t1, wcet: 20, period: 100}
- {name: t2, wcet: 40, period: 200}
- {name: t3, wcet: 25, period: 400}
sweep:
  faults.rate: {from: 1/400ms, to: 40/400ms, points: 40}
