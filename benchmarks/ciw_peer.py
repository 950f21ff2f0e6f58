"""Simulates one open network with Ciw. Runs in the rivals' environment: JSON in on stdin, JSON out on stdout."""

import json
import sys
import time

import ciw

given = json.load(sys.stdin)
network = ciw.create_network(
    arrival_distributions=[ciw.dists.Exponential(rate) if rate else None for rate in given["arrivals"]],
    service_distributions=[ciw.dists.Exponential(1 / mean) for mean in given["service"]],
    number_of_servers=given["servers"],
    routing=given["routing"],
)
ciw.seed(0)
simulation = ciw.Simulation(network)
start = time.thread_time()
simulation.simulate_until_max_time(given["duration"])
seconds = time.thread_time() - start
events = len(simulation.get_all_records()) + simulation.nodes[0].number_of_individuals
done = [job.data_records for job in simulation.nodes[-1].all_individuals]
response = sum(visits[-1].exit_date - visits[0].arrival_date for visits in done) / len(done)
print(json.dumps([seconds, events, response]))
