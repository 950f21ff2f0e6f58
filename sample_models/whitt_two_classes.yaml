format: qnet/1
name: Whitt's processor, two classes
description: >-
  Two groups of terminals share one processor, as in Whitt (1984), Table IV.
  FPM is within 0.3% of both exact throughputs, but with two classes it is an estimate and not a proven bound.
stations:
  - {name: Think, kind: delay}
  - {name: CPU, discipline: ps}
classes:
  - name: One
    population: 100
    reference: Think
    service: {Think: 450, CPU: 1}
    routing:
      Think: {CPU: 1}
      CPU: {Think: 1}
  - name: Two
    population: 50
    reference: Think
    service: {Think: 150, CPU: 1.5}
    routing:
      Think: {CPU: 1}
      CPU: {Think: 1}
