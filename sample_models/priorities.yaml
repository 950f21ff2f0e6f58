format: qnet/1
name: Priority for interactive work
description: >-
  Interactive users interrupt batch jobs at the CPU. That cuts their response time by over a third against equal sharing,
  and costs the batch jobs about 5% of their throughput. No exact formula covers priorities, so results are approximate.
time_unit: s
stations:
  - {name: Terminals, kind: delay}
  - {name: CPU, discipline: priority}
  - {name: Disk, discipline: fcfs}
classes:
  - name: Interactive
    population: 20
    priority: 1
    reference: Terminals
    service: {Terminals: 6, CPU: 0.025, Disk: 0.015}
    routing:
      Terminals: {CPU: 1}
      CPU: {Disk: 0.8, Terminals: 0.2}
      Disk: {CPU: 1}
  - name: Batch
    population: 3
    priority: 2
    reference: CPU
    service: {CPU: 0.1, Disk: 0.015}
    routing:
      CPU: {Disk: 1}
      Disk: {CPU: 1}
