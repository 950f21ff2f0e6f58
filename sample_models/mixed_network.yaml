format: qnet/1
name: Mixed network
description: >-
  Clerks and analysts at terminals share a CPU and two disks with an open stream of API calls.
  Raise the API rate: its calls always get through, and the people at the terminals are squeezed out.
time_unit: s
stations:
  - {name: Terminals, kind: delay}
  - {name: CPU, discipline: ps}
  - {name: Data disk, discipline: fcfs}
  - {name: Archive disk, discipline: fcfs}
classes:
  - name: Clerks
    population: 40
    reference: Terminals
    service: {Terminals: 6, CPU: 0.008, Data disk: 0.012, Archive disk: 0.02}
    routing:
      Terminals: {CPU: 1}
      CPU: {Terminals: 0.1, Data disk: 0.7, Archive disk: 0.2}
      Data disk: {CPU: 1}
      Archive disk: {CPU: 1}
  - name: Analysts
    population: 8
    reference: Terminals
    service: {Terminals: 15, CPU: 0.015, Data disk: 0.012, Archive disk: 0.02}
    routing:
      Terminals: {CPU: 1}
      CPU: {Terminals: 0.05, Data disk: 0.2, Archive disk: 0.75}
      Data disk: {CPU: 1}
      Archive disk: {CPU: 1}
  - name: API
    arrival_rate: 4
    service: {CPU: 0.01, Data disk: 0.012, Archive disk: 0.02}
    routing:
      source: {CPU: 1}
      CPU: {sink: 0.25, Data disk: 0.5, Archive disk: 0.25}
      Data disk: {CPU: 1}
      Archive disk: {CPU: 1}
