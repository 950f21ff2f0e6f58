format: qnet/1
name: Casale's example
description: >-
  The worked example of Casale (2006): one station with a table of rates stands in for a whole subnetwork.
  With three jobs, the length of the plain queue has a mean of 1.85 and a variance of 0.95.
stations:
  - {name: Queue, discipline: fcfs}
  - {name: Subnet, discipline: fcfs, rates: [0.3333333333333333, 0.5, 0.6]}
  - {name: Delay, kind: delay}
classes:
  - name: Jobs
    population: 3
    reference: Queue
    service: {Queue: 5, Subnet: 1, Delay: 3}
    routing:
      Queue: {Subnet: 1}
      Subnet: {Delay: 1}
      Delay: {Queue: 1}
