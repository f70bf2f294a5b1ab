# Liu (2009), example 2, at f = 40 in Table 12. The thesis applies the masking
# probability once to a pattern of errors; here each error has to be masked.
version: 1
name: liu-example2
description: Temporal error masking of two tasks, 40 faults a hyperperiod (Liu, 2009)
faults:
  rate: 40/500ms      # f faults in the hyperperiod
  outcomes: artk68-ft # as measured on the Artk68-FT kernel
  latency: 0.45       # from a fault to its trap
recovery:
  kernel: tem
  coverage: {trap: 0.68, due: 0.06, sdc: 1} # the share of each class that is masked
nodes:
- {name: cpu, scheduler: edf}
tasks:
- {name: t1, wcet: 10, period: 250, deadline: 200}
- {name: t2, wcet: 20, period: 500, deadline: 450}
