format: qnet/1
name: Three-tier web service
description: >-
  Shoppers and a partner's feed pass through pools of web, application and database servers.
  The application pool is the slowest per call, but the database has the fewest servers and fills first.
time_unit: s
stations:
  - {name: Browsers, kind: delay}
  - {name: Web, servers: 4, discipline: fcfs}
  - {name: App, servers: 8, discipline: fcfs}
  - {name: Database, servers: 2, discipline: fcfs}
classes:
  - name: Shoppers
    population: 150
    reference: Browsers
    service: {Browsers: 3, Web: 0.03, App: 0.04, Database: 0.02}
    routing:
      Browsers: {Web: 1}
      Web: {App: 0.8, Browsers: 0.2}
      App: {Database: 0.6, Browsers: 0.4}
      Database: {App: 1}
  - name: Partner feed
    arrival_rate: 15
    service: {Web: 0.03, App: 0.04, Database: 0.02}
    routing:
      source: {Web: 1}
      Web: {App: 1}
      App: {Database: 0.6, sink: 0.4}
      Database: {App: 1}
