format: qnet/1
name: Finite disks, least-loaded routing
description: >-
  Three mirrored disks hold four requests each, and a request that meets a full disk costs the controller a second try.
  Each class prefers the disk where it has fewest requests, which gets more done than choosing at random.
time_unit: ms
stations:
  - {name: Controller, discipline: ps}
  - {name: Disk 1, discipline: fcfs, capacity: 4}
  - {name: Disk 2, discipline: fcfs, capacity: 4}
  - {name: Disk 3, discipline: fcfs, capacity: 4}
classes:
  - name: Lookups
    population: 6
    reference: Controller
    service: {Controller: 2, Disk 1: 9, Disk 2: 9, Disk 3: 9}
    routing_slope: -1
    routing:
      Controller: {Disk 1: 3, Disk 2: 3, Disk 3: 3}
      Disk 1: {Controller: 1}
      Disk 2: {Controller: 1}
      Disk 3: {Controller: 1}
  - name: Scans
    population: 4
    reference: Controller
    service: {Controller: 4, Disk 1: 9, Disk 2: 9, Disk 3: 9}
    routing_slope: -1
    routing:
      Controller: {Disk 1: 2, Disk 2: 2, Disk 3: 2}
      Disk 1: {Controller: 1}
      Disk 2: {Controller: 1}
      Disk 3: {Controller: 1}
