format: qnet/1
name: Contact centre
description: >-
  Calls pass a menu, then 16 agents, and one in five goes on to 5 specialists.
  Most callers reach an agent at once, but 1 in 100 waits over ten times the mean wait.
time_unit: min
stations:
  - {name: Menu, kind: delay}
  - {name: Agents, servers: 16, discipline: fcfs}
  - {name: Specialists, servers: 5, discipline: fcfs}
classes:
  - name: Calls
    arrival_rate: 3.2
    service: {Menu: 0.5, Agents: 4, Specialists: 5}
    routing:
      source: {Menu: 1}
      Menu: {Agents: 1}
      Agents: {Specialists: 0.2, sink: 0.8}
      Specialists: {sink: 1}
