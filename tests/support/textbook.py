"""Closed forms for single queues, written apart from the library."""

import math


def erlang_b(servers, load):
    lost = 1.0
    for k in range(1, servers + 1):
        lost = load * lost / (k + load * lost)
    return lost


def erlang_c(servers, load):
    lost = erlang_b(servers, load)
    return lost / (1 - load / servers * (1 - lost))


def repairman(jobs, think, service=1.0):
    """The throughput and the response time at one server."""
    throughput = (1 - erlang_b(jobs, think / service)) / service
    return throughput, jobs / throughput - think


def tandem_tail(rate, time):
    """P(response time > time) through two M/M/1 queues of unit service: an Erlang of two phases."""
    x = (1 - rate) * time
    return math.exp(-x) * (1 + x)
