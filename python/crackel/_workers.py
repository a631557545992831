"""Running tasks on the local cores or on a Dask cluster, and yielding each as it ends."""

import os
import uuid
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import closing
from threading import Event
from typing import TYPE_CHECKING, Any, TypeAlias

from ._tasks import Task
from .mesh import Mesh
from .sample import Record, run_sample

if TYPE_CHECKING:
    from distributed import Client

# An exception stands for a fault of the cluster, and not of the sample.
Outcomes: TypeAlias = Generator[tuple[Task, Record | Exception], None, None]

# On a worker of a cluster: the event that ends the samples of each study.
_STOPS: dict[str, Event] = {}


def local(tasks: Sequence[Task], workers: int | None) -> Outcomes:
    """Threads are enough, since a run releases the GIL."""
    stop = Event()
    with ThreadPoolExecutor(_cores() if workers is None else workers) as pool:
        try:
            pending = {
                pool.submit(run_sample, it.text, it.mesh, it.drawing, stop): it for it in tasks
            }
            for future in as_completed(list(pending)):
                yield pending.pop(future), future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            stop.set()


def _cores() -> int:
    # A batch system grants a job only some of a node's cores.
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_cluster(tasks: Sequence[Task], client: "Client") -> Outcomes:
    """Dask blames every task that a worker held when it died. Those then get a turn alone."""
    import distributed

    study = uuid.uuid4().hex
    suspects = []
    with closing(_side_by_side(tasks, client, study)) as outcomes:
        for task, outcome in outcomes:
            if isinstance(outcome, distributed.KilledWorker):
                suspects.append(task)
            else:
                yield task, outcome
    for task in suspects:
        yield from _side_by_side([task], client, study)


def _side_by_side(tasks: Sequence[Task], client: "Client", study: str) -> Outcomes:
    import distributed

    # Dask's own annotations are incomplete.
    dask: Any = distributed
    cluster: Any = client
    # A mesh is a task of its own, so that it is sent once. Unlike scattered data, the scheduler
    # can make it again when the worker that held it dies.
    meshes = {it.mesh: None for it in tasks if it.mesh is not None}
    shared = {mesh: cluster.submit(_hold, mesh, pure=False) for mesh in meshes}
    pending = {}
    try:
        for task in tasks:
            mesh = None if task.mesh is None else shared[task.mesh]
            work = (task.text, mesh, task.drawing, study)
            pending[cluster.submit(_run_on_worker, *work, pure=False)] = task
        for future in dask.as_completed(list(pending), loop=cluster.loop):
            try:
                record = future.result()
            except CancelledError:
                # The cluster is gone, or the user has called the work off.
                raise
            except Exception as error:
                record = error
            future.release()
            yield pending.pop(future), record
    finally:
        if cluster.status == "running":
            cluster.cancel([*pending, *shared.values()])
            if pending:
                # Dask cannot stop a task that has started, so the samples have to stop themselves.
                cluster.run(_stop_on_worker, study, on_error="ignore")


def _hold(mesh: Mesh) -> Mesh:
    return mesh


def _run_on_worker(text: str, mesh: Mesh | None, drawing: bytes | None, study: str) -> Record:
    return run_sample(text, mesh, drawing, _STOPS.setdefault(study, Event()))


def _stop_on_worker(study: str) -> None:
    _STOPS.setdefault(study, Event()).set()
