format: qnet/1
name: Shop under a load test
description: >-
  The model that goes with the simulated load test. Its demands at App CPU and Database start as rough guesses.
time_unit: s
stations:
  - {name: Think, kind: delay}
  - {name: App CPU, servers: 8, discipline: ps}
  - {name: Database, servers: 2, discipline: ps}
  - {name: Disk, discipline: ps}
classes:
  - name: Orders
    population: 100
    reference: Think
    service: {Think: 5, App CPU: 0.08, Database: 0.062, Disk: 0.03}
