# 1,098 jobs a trial on four cores, with faults as frequent as in speed.yaml.
version: 1
name: global
faults: {rate: 50/s}
recovery: {kernel: reexecute, retries: 1}
nodes:
- {name: cpu, scheduler: edf, cores: 4}
tasks:
- {name: t1, wcet: 1.4, period: 10}
- {name: t2, wcet: 2.8, period: 20}
- {name: t3, wcet: 3.5, period: 25}
- {name: t4, wcet: 5.6, period: 40}
- {name: t5, wcet: 7, period: 50}
- {name: t6, wcet: 11.2, period: 80}
- {name: t7, wcet: 14, period: 100}
- {name: t8, wcet: 17.5, period: 125}
- {name: t9, wcet: 28, period: 200}
- {name: t10, wcet: 35, period: 250}
- {name: t11, wcet: 1.4, period: 10}
- {name: t12, wcet: 2.8, period: 20}
- {name: t13, wcet: 3.5, period: 25}
- {name: t14, wcet: 5.6, period: 40}
- {name: t15, wcet: 7, period: 50}
- {name: t16, wcet: 11.2, period: 80}
- {name: t17, wcet: 14, period: 100}
- {name: t18, wcet: 17.5, period: 125}
- {name: t19, wcet: 28, period: 200}
- {name: t20, wcet: 35, period: 250}
