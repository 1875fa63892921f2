"""The time and the memory of a whole process."""

import os
import subprocess
import sys
from typing import NamedTuple

# A small process of its own starts the command: a child's peak memory counts its parent's at the start.
_STARTER = """
import subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
seconds, peak = time.perf_counter() - start, float("nan")
if sys.platform != "win32":
    import resource
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(code, seconds, peak / 1e6)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process; NaN on Windows


def measured(command):
    # An installed package has its bytecode.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    done = subprocess.run([sys.executable, "-c", _STARTER, *command], capture_output=True, text=True, env=environment)
    code, *cost = map(float, done.stdout.split())
    if code > 1 or "Traceback" in done.stderr:
        raise RuntimeError(done.stderr)
    return Cost(*cost)
