"""A first small job, which finds out whether the workers can do the real ones."""

import threading
from collections.abc import Iterable, Iterator
from pathlib import Path

from creditmart._version import __version__
from creditmart.errors import UserError
from creditmart.settings import Settings
from creditmart.spark.cluster import Cluster
from creditmart.spark.folders import OWNER


def refuse_unfit_workers(cluster: Cluster, settings: Settings) -> None:
    """Left alone, Spark waits for a worker for ever, and a lost folder shows only hours later."""
    master, seconds = settings.spark.master, settings.spark.wait_seconds
    context = cluster.session.sparkContext
    if str(context.master).partition("[")[0] == "local":
        return
    mark, version = cluster.folder / OWNER, __version__

    # Nested, so that it travels whole to a worker that cannot import it.
    def faults(_: Iterable[int]) -> Iterator[str]:
        import importlib
        import socket

        worker = f"The worker on {socket.gethostname()}"
        try:
            found = importlib.import_module("creditmart").__version__
        except ImportError:
            found = "none"
        if found != version:
            yield f"{worker} needs creditmart {version} in its Python, and has {found}."
        if not Path(mark).exists():
            yield f"{worker} cannot see {mark.parent}. Mount spark.folder at the same path there."

    timer = threading.Timer(seconds, context.cancelJobsWithTag, ["creditmart-workers"])
    context.addJobTag("creditmart-workers")
    timer.start()
    try:
        tasks = context.defaultParallelism
        found = context.parallelize(range(tasks), tasks).mapPartitions(faults).collect()
    except Exception as error:
        if timer.finished.is_set():
            raise UserError(
                f"spark.master: {master} gave no worker within {seconds} s (spark.wait_seconds). "
                "Check that workers are running, with the memory and cores that `options` ask for."
            ) from None
        cause = str(getattr(error, "java_exception", error)).splitlines()[0]
        raise UserError(
            f"spark.master: the workers of {master} cannot run Python: {cause}\n"
            "Set PYSPARK_PYTHON to a Python that they all have, with creditmart installed."
        ) from None
    finally:
        timer.cancel()
        context.removeJobTag("creditmart-workers")
    if found:
        raise UserError(f"spark.master: {found[0]}")
