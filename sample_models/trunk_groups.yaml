format: qnet/1
name: Trunk groups
description: >-
  Sales and support calls each come in on their own group of lines, and share 12 agents. A caller who finds every line
  taken is lost. More sales lines lose fewer sales calls, but all callers then wait longer for an agent.
time_unit: min
stations:
  - {name: Menu, kind: delay}
  - {name: Agents, servers: 12, discipline: fcfs}
classes:
  - name: Sales
    arrival_rate: 1.6
    max_jobs: 10
    service: {Menu: 0.5, Agents: 4}
    routing:
      source: {Menu: 1}
      Menu: {Agents: 1}
      Agents: {sink: 1}
  - name: Support
    arrival_rate: 1.1
    max_jobs: 8
    service: {Menu: 1, Agents: 4}
    routing:
      source: {Menu: 1}
      Menu: {Agents: 1}
      Agents: {sink: 1}
