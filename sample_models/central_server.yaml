format: qnet/1
name: Central server
description: >-
  The slow disk gets about a quarter of the disk accesses, yet it is the bottleneck.
  Past the knee, at about 36 users, each new user adds waiting and little throughput.
time_unit: s
stations:
  - {name: Terminals, kind: delay}
  - {name: CPU, discipline: ps}
  - {name: Fast disk, discipline: fcfs}
  - {name: Slow disk, discipline: fcfs}
classes:
  - name: Users
    population: 30
    reference: Terminals
    service: {Terminals: 5, CPU: 0.005, Fast disk: 0.008, Slow disk: 0.03}
    routing:
      Terminals: {CPU: 1}
      CPU: {Terminals: 0.05, Fast disk: 0.7, Slow disk: 0.25}
      Fast disk: {CPU: 1}
      Slow disk: {CPU: 1}
