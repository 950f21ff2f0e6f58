# Class A's demand at C3 is 6, which the paper's printed results use. Its list of inputs says 5.
format: qnet/1
name: Zahorjan and Wong's example
description: >-
  The worked example of Zahorjan and Wong (1981), with three closed and two open classes.
  Open work takes 75% of C2 and 50% of C3, so to the closed classes these run four times and twice as slow.
stations:
  - {name: C1, kind: delay}
  - {name: C2, discipline: ps}
  - {name: C3, discipline: ps}
classes:
  - {name: A, population: 1, reference: C1, service: {C1: 10, C2: 2, C3: 6}}
  - {name: B, population: 2, reference: C1, service: {C1: 10, C2: 3, C3: 2}}
  - {name: C, population: 2, reference: C1, service: {C1: 10, C2: 1, C3: 4}}
  - {name: D, arrival_rate: 2, service: {C2: 0.125, C3: 0.125}}
  - {name: E, arrival_rate: 3, service: {C2: 0.16666666666666666, C3: 0.08333333333333333}}
