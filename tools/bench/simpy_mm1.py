"""mm1_spawn on SimPy: `simpy_mm1.py mm1_spawn CUSTOMERS`. The figures and the result are as in contest.hpp.

It draws from Python's own generator, which is far faster here than telsim's stream written in Python would
be. So its answer agrees with ours only within the error of the run.
"""

import json
import random
import sys
import time
from collections.abc import Generator
from math import log

import simpy  # type: ignore[import]

GAP = 0.001
SERVICE = 0.0009

Process = Generator[object, None, None]


def mm1_spawn(customers: float) -> dict[str, object]:
    env = simpy.Environment()
    server = simpy.Resource(env)
    uniform = random.Random(1).random
    # Bound once, and without expovariate or a `with` block, each of which costs calls for every customer.
    timeout, process, request, release = env.timeout, env.process, server.request, server.release
    served = 0
    total_response = 0.0

    def customer() -> Process:
        nonlocal served, total_response
        arrived = env.now
        turn = request()
        yield turn
        yield timeout(-SERVICE * log(1.0 - uniform()))
        release(turn)
        served += 1
        total_response += env.now - arrived

    def arrivals() -> Process:
        while True:
            yield timeout(-GAP * log(1.0 - uniform()))
            process(customer())

    process(arrivals())
    began = time.perf_counter()
    env.run(until=customers * GAP)
    seconds = time.perf_counter() - began
    return {"seconds": seconds, "operations": served, "answers": {"response": total_response / served}}


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] != "mm1_spawn":
        sys.exit(f"usage: {sys.argv[0]} mm1_spawn CUSTOMERS")
    print(json.dumps(mm1_spawn(float(sys.argv[2]))))
