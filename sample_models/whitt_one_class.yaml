format: qnet/1
name: Whitt's processor, one class
description: >-
  The terminals and processor of Whitt (1984), Table I, where FPM is a proven lower bound on throughput.
  On the Bounds page it stays close to the exact curve, and is furthest off just past the knee at 241 jobs.
stations:
  - {name: Think, kind: delay}
  - {name: CPU, discipline: fcfs}
classes:
  - name: Jobs
    population: 200
    reference: Think
    service: {Think: 240, CPU: 1}
    routing:
      Think: {CPU: 1}
      CPU: {Think: 1}
