# Liu (2009), example 1, at f = 10 in Table 9. Each job runs until two of its
# copies are clean.
version: 1
name: liu-example1
description: Temporal error masking of three tasks, 10 faults a hyperperiod (Liu, 2009)
faults:
  rate: 10/400ms      # f faults in the hyperperiod
  outcomes: artk68-ft # as measured on the Artk68-FT kernel
  latency: 0.45       # from a fault to its trap
recovery:
  kernel: tem
  coverage: {trap: 0.68, due: 0.06, sdc: 1} # the share of each class that is masked
nodes:
- {name: cpu, scheduler: edf}
tasks:
- {name: t1, wcet: 20, period: 100}
- {name: t2, wcet: 40, period: 200}
- {name: t3, wcet: 25, period: 400}
