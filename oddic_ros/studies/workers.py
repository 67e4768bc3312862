"""Where a study's work runs: in this process, on the local cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial
from types import ModuleType
from typing import TypeVar

from oddic_ros.errors import BadInputError, RunError
from oddic_ros.installing import require_libraries
from oddic_ros.plugins.blame import PluginError
from oddic_ros.plugins.files import Plugin, in_force, loaded

Task = TypeVar("Task")
Result = TypeVar("Result")
MOST_WORKERS = 1024
_SECONDS_TO_CONNECT = 10
_ONE_STUDY_AT_A_TIME = threading.Lock()


def results_of(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    workers: int | None = None,
    scheduler: str | None = None,
) -> Iterator[Result]:
    """In the order in which they finish."""
    elsewhere = partial(_with_plugins, plugins, work) if (plugins := in_force()) else work
    if scheduler:
        return _on_cluster(elsewhere, tasks, scheduler)
    count = min(workers or _usable_cores(), len(tasks))
    return _on_cores(elsewhere, tasks, count) if count > 1 else map(work, tasks)


def _with_plugins(plugins: Sequence[Plugin], work: Callable[[Task], Result], task: Task) -> Result:
    """A cluster's worker outlives a study, and may serve two whose rules have the same name."""
    with _ONE_STUDY_AT_A_TIME, loaded(plugins):
        return work(task)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _on_cores(
    work: Callable[[Task], Result], tasks: Sequence[Task], count: int
) -> Iterator[Result]:
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        with _without_the_main_module():
            futures = [pool.submit(work, task) for task in tasks]
        for future in as_completed(futures):
            yield future.result()
    except BrokenExecutor as error:
        raise RunError("a worker was killed, perhaps for lack of memory; try fewer") from error
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _without_the_main_module() -> Iterator[None]:
    """A new worker would run the caller's script again, sweep and all."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _follow_parent() -> None:
    """Ctrl-C is for the parent to handle, and a parent that is killed must leave no worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():

        def end_with_it() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=end_with_it, daemon=True).start()


def _on_cluster(
    work: Callable[[Task], Result], tasks: Sequence[Task], address: str
) -> Iterator[Result]:
    require_libraries("distributed")
    import distributed

    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        try:
            for future in distributed.as_completed(
                client.map(work, tasks, pure=False), loop=client.loop
            ):
                yield future.result()
        except PluginError:
            raise
        except BadInputError as error:
            raise BadInputError(f"on a worker of the cluster: {error}") from error
        except (distributed.KilledWorker, ImportError, RuntimeError) as error:
            raise RunError(
                f"the cluster failed: {error}; every worker needs this version of oddic_ros"
            ) from error
