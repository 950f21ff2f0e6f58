format: qnet/1
name: Workshop with variable service
description: >-
  Eight pallets circle three machines. Cutting always takes the same time, while fitting is erratic.
  Making the fitting steady too would raise the throughput by over a tenth with no faster machine. Results are approximate.
time_unit: min
stations:
  - {name: Cutting, discipline: fcfs, scv: 0}
  - {name: Fitting, discipline: fcfs, scv: 4}
  - {name: Packing, discipline: fcfs}
classes:
  - name: Pallets
    population: 8
    reference: Cutting
    service: {Cutting: 4, Fitting: 4.5, Packing: 3}
    routing:
      Cutting: {Fitting: 1}
      Fitting: {Packing: 1}
      Packing: {Cutting: 1}
