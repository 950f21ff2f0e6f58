format: qnet/1
name: Two systems sharing disks
description: >-
  Orders and reports each have their own CPU, and meet only at the disks.
  Add report users, and the response time of orders grows although nothing in their own system changed.
time_unit: s
stations:
  - {name: Order desks, kind: delay}
  - {name: Order CPU, discipline: ps}
  - {name: Disk 1, discipline: fcfs}
  - {name: Disk 2, discipline: fcfs}
  - {name: Report CPU, discipline: ps}
  - {name: Report desks, kind: delay}
classes:
  - name: Orders
    population: 25
    reference: Order desks
    service: {Order desks: 4, Order CPU: 0.008, Disk 1: 0.015, Disk 2: 0.015}
    routing:
      Order desks: {Order CPU: 1}
      Order CPU: {Order desks: 0.1, Disk 1: 0.5, Disk 2: 0.4}
      Disk 1: {Order CPU: 1}
      Disk 2: {Order CPU: 1}
  - name: Reports
    population: 10
    reference: Report desks
    service: {Report desks: 10, Report CPU: 0.006, Disk 1: 0.015, Disk 2: 0.015}
    routing:
      Report desks: {Report CPU: 1}
      Report CPU: {Report desks: 0.02, Disk 1: 0.18, Disk 2: 0.8}
      Disk 1: {Report CPU: 1}
      Disk 2: {Report CPU: 1}
