"""Running tasks on the local cores or on a Dask cluster, and yielding each as it ends."""

import os
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from threading import Event
from typing import TYPE_CHECKING, Any, TypeAlias

from ._tasks import Task
from .mesh import Mesh
from .sample import Record, run_sample

if TYPE_CHECKING:
    from distributed import Client

# An exception stands for a fault of the cluster, and not of the sample.
Outcomes: TypeAlias = Generator[tuple[Task, Record | Exception], None, None]


def local(tasks: Sequence[Task], workers: int | None) -> Outcomes:
    """Threads are enough, since a run releases the GIL."""
    stop = Event()
    with ThreadPoolExecutor(_cores() if workers is None else workers) as pool:
        try:
            pending = {pool.submit(run_sample, it.text, it.mesh, stop): it for it in tasks}
            for future in as_completed(list(pending)):
                yield pending.pop(future), future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            stop.set()


def _cores() -> int:
    # A batch system grants a job only some of a node's cores.
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_cluster(tasks: Sequence[Task], client: "Client") -> Outcomes:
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
            pending[cluster.submit(run_sample, task.text, mesh, None, pure=False)] = task
        for future in dask.as_completed(list(pending), loop=cluster.loop):
            task = pending.pop(future)
            try:
                record = future.result()
            except CancelledError:
                # The cluster is gone, or the user has called the work off.
                raise
            except Exception as error:
                record = error
            future.release()
            yield task, record
    finally:
        if cluster.status == "running":
            cluster.cancel([*pending, *shared.values()])


def _hold(mesh: Mesh) -> Mesh:
    return mesh
