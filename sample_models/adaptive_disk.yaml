format: qnet/1
name: Adaptive disk
description: >-
  Both disks take 20 ms alone and get the same traffic, but one sorts its queue to shorten its seeks.
  It speeds up as it fills, so under load the queue builds at the plain disk and stays short at the sorting one.
time_unit: ms
stations:
  - {name: Terminals, kind: delay}
  - {name: CPU, discipline: ps}
  - {name: Plain disk, discipline: fcfs}
  - {name: Sorting disk, discipline: fcfs, adaptive: 0.6}
classes:
  - name: Users
    population: 30
    reference: Terminals
    service: {Terminals: 2500, CPU: 4, Plain disk: 20, Sorting disk: 20}
    routing:
      Terminals: {CPU: 1}
      CPU: {Terminals: 0.1, Plain disk: 0.45, Sorting disk: 0.45}
      Plain disk: {CPU: 1}
      Sorting disk: {CPU: 1}
