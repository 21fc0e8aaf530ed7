"""The time and memory that `tvgui inspect` takes on small files that would be huge in memory.

python -m benchmarks.limits
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import print_header, print_row
from resources import ROOT
from tests.core.reading.oversized import OPENS, REFUSED

_CAP = 2_000_000_000
# A child's peak would otherwise start from this script's own.
_MEASURED = """
import sys, main
status = main.main()
print(*(line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line), status)
"""


def main():
    print_header("File", "kB", "Outcome", "s", "Peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for kind, (make, _) in (OPENS | REFUSED).items():
            size, started = (path := Path(folder, "data")).write_bytes(make()), time.perf_counter()
            output = subprocess.run(
                [sys.executable, "-c", _MEASURED, "inspect", os.fspath(path)],
                cwd=ROOT.parent,
                capture_output=True,
                text=True,
                check=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (_CAP, _CAP)),
            ).stdout
            peak, status = map(int, output.split()[-2:])
            outcome, seconds = "refused" if status else "opens", time.perf_counter() - started
            print_row(kind, f"{size / 1e3:.0f}", outcome, f"{seconds:.1f}", f"{peak / 1e3:.0f}")


if __name__ == "__main__":
    main()
