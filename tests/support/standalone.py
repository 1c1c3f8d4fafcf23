"""A standalone Spark master and its workers, each a process of its own on loopback."""

import contextlib
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

from support.commands import ENVIRONMENT

LOOPBACK = "127.0.0.1"
OPTIONS = {
    "spark.driver.host": LOOPBACK,
    "spark.driver.bindAddress": LOOPBACK,
    "spark.executor.memory": "2g",
    "spark.sql.shuffle.partitions": 4,
}
"""For the settings of a build on it."""


def wait_until(is_so, what, seconds=600):
    deadline = time.monotonic() + seconds
    while not is_so():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)


def free_port():
    with socket.create_server((LOOPBACK, 0)) as server:
        return server.getsockname()[1]


class Standalone(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.processes = folder, {}
        self.port = free_port()
        self.url = f"spark://{LOOPBACK}:{self.port}"

    def start_master(self):
        self._start("master", "master.Master", "I have been elected leader", "--port", self.port)

    def start_worker(self, name):
        options = ["--cores", 1, "--memory", "2g", "--work-dir", self.folder / name, self.url]
        self._start(name, "worker.Worker", "Successfully registered with master", *options)

    def tasks_finished(self, worker):
        logs = (self.folder / worker).glob("app-*/*/stderr")
        return sum(log.read_text(errors="replace").count("Finished task") for log in logs)

    def kill(self, name):
        """With its executors, and with no chance to tidy up."""
        if process := self.processes.pop(name, None):
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _start(self, name, role, ready, *options):
        import pyspark

        home, log = Path(pyspark.__file__).parent, self.folder / f"{name}.log"
        command = [home / "bin" / "spark-class", f"org.apache.spark.deploy.{role}"]
        command += ["--host", LOOPBACK, "--webui-port", free_port(), *options]
        environment = ENVIRONMENT | {
            "SPARK_HOME": str(home),
            "SPARK_LOCAL_IP": LOOPBACK,
            "SPARK_LOCAL_DIRS": str(self.folder / f"{name}-spill"),
            "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
        }
        with log.open("w") as file:
            self.processes[name] = subprocess.Popen(
                list(map(str, command)),
                env=environment,
                stdout=file,
                stderr=file,
                start_new_session=True,
            )
        self.callback(self.kill, name)
        wait_until(lambda: ready in log.read_text(), f"{name} to start", 120)
