# Every field of qnet/1. Later versions must open this file, and qnet1.link, unchanged.
format: qnet/1
name: Every field
description: Not a system, only a list.
time_unit: ms
stations:
  - {name: Users, kind: delay, position: [10, -20.5]}
  - {name: CPU, servers: 4, discipline: priority, scv: 2}
  - {name: Disk, adaptive: 0.5, capacity: 9, class_capacity: {Clerks: 3}}
  - {name: NO, rates: [1, 1.5], accept: [1, 0.5], class_accept: {API: [1, 0]}}
classes:
  - name: Clerks
    population: 40
    service: {Users: 8, CPU: 2e-2, Disk: 0.012}
    scv: {CPU: 0}
    routing:
      Users: {CPU: 1}
      CPU: {Disk: 4, Users: 1}
      Disk: {CPU: 1}
    reference: Users
    routing_slope: 0.5
    priority: 1
  - name: API
    arrival_rate: 5
    service: {CPU@parse: 0.05, NO: 0.012}
    visits: {CPU@parse: 3}
    max_jobs: 20
