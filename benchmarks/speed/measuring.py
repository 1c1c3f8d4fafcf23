"""One process's time and peak memory."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    gigabytes: float
    output: str

    @property
    def steps(self) -> list[tuple[float, str]]:
        """Each model's and data test's seconds and name, from a verbose build."""
        found = re.findall(r"(?:OK created .*? model|PASS) (\S+) .* in ([\d.]+)s", self.output)
        return [(float(seconds), name) for name, seconds in found]


def measure(label: str, folder: Path, *command: object) -> Run:
    # Linux starts a process's peak at its parent's, so the parent must be a small one.
    launch = [sys.executable, Path(__file__).absolute(), *map(str, command)]
    with tempfile.TemporaryFile("w+") as log:
        done = subprocess.run(launch, cwd=folder, stdout=subprocess.PIPE, stderr=log, check=False)
        log.seek(0)
        output = log.read()
    if done.returncode:
        sys.exit(f"{label} failed:\n{output[-2000:]}")
    run = Run(**json.loads(done.stdout), output=output)
    figures = f"{run.seconds:7.1f} s {run.cpu_seconds:7.1f} s of CPU {run.gigabytes:5.2f} GB"
    print(f"  {label:34} {figures}", flush=True)
    return run


def _launch(command: list[str]) -> int:
    started = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=sys.stderr).pid, 0)
    figures = {
        "seconds": time.perf_counter() - started,
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "gigabytes": usage.ru_maxrss * 1024 / 1e9,
    }
    print(json.dumps(figures))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(_launch(sys.argv[1:]))
