"""Measures how many samples a study finishes in a second, with one worker and with more.

    python python/benchmarks/throughput.py [--workers N] [--samples N]

It needs a release build of the package, Dask, and an otherwise idle machine.
"""

import argparse
import time
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster

import crackel

PANEL = Path(__file__).parents[2] / "examples/cases/panel.toml"


def throughput(study: crackel.Study, **options: Any) -> float:
    started = time.perf_counter()
    study.run(**options)
    return len(study.samples) / (time.perf_counter() - started)


def on_local_cores(study: crackel.Study, workers: int) -> float:
    return throughput(study, workers=workers)


def on_dask(study: crackel.Study, workers: int) -> float:
    options: dict[str, Any] = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        # The first sample on each worker pays for the imports.
        crackel.Study(study.problem, study.samples[:workers]).run(client=client)
        return throughput(study, client=client)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--samples", type=int, default=40)
    arguments = parser.parse_args()

    panel = crackel.load(PANEL)
    panel["materials.concrete.strength_scatter"] = {"variation": 0.1, "length": 30}
    study = crackel.Study.monte_carlo(panel, arguments.samples)
    print(
        f"{'Samples a second':<18}{'1 worker':>10}{f'{arguments.workers} workers':>12}{'Ratio':>8}"
    )
    for name, measure in [("Local cores", on_local_cores), ("Dask", on_dask)]:
        one, more = measure(study, 1), measure(study, arguments.workers)
        print(f"{name:<18}{one:10.2f}{more:12.2f}{more / one:8.2f}")


if __name__ == "__main__":
    main()
