faults: {rate: 10/s}
tasks: [{name: a, wcet: 2, period: 10}]
sweep: {faults.rate: [1/s, 10/s, 100/s]}
