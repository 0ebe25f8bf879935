"""Times loading a file against `json.loads` on its result, and the runs of two threads against those of one."""

import json
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import wcl

TENANT = 'for i in range(0, count) { service svc-${i} { host = "${tenant}-${i}.example", port = 8000 + i } }'


def least_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(7):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        del result
    return min(times)


def speed_up(services: int) -> float:
    program = wcl.Vm(jobs=1).compile(TENANT)
    variables = {"count": services, "tenant": "acorn"}

    def serve(runs: int) -> None:
        for _ in range(runs):
            program.run(variables).dumps("compact-json")

    runs = 200_000 // services
    with ThreadPoolExecutor(2) as pool:
        return least_seconds(lambda: serve(2 * runs)) / least_seconds(lambda: list(pool.map(serve, [runs, runs])))


def main() -> None:
    path = sys.argv[1]
    text = wcl.parse_file(path).dumps("compact-json")
    if wcl.parse_file(path).values != json.loads(text):
        sys.exit("the values are not those of the JSON")
    print(f"{least_seconds(lambda: wcl.parse_file(path).values) * 1000:.0f} ms")
    print(f"  json.loads on the result: {least_seconds(lambda: json.loads(text)) * 1000:.0f} ms")
    for services in (100, 1000):
        print(f"  two threads, {services} blocks a run: {speed_up(services):.2f} times the runs of one")


if __name__ == "__main__":
    main()
