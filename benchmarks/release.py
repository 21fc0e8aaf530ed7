"""The last release beside this tree, so that both can be measured in one run."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LAST_RELEASE = "6221407"


@contextmanager
def last_release():
    """A folder with its source. It needs git, and this project's history."""
    packed = subprocess.run(
        ["git", "archive", LAST_RELEASE], cwd=ROOT, capture_output=True, check=True
    )
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
            archive.extractall(folder, filter="data")
        yield Path(folder)


def call_in(tree, function, *arguments):
    """The result of a benchmark's function, in a new process that has `tree` for the product.

    The arguments and the result must be JSON, and the function must suit both trees.
    """
    module = Path(function.__code__.co_filename).stem
    program = (
        "import json, sys, benchmarks\n"
        "sys.path.insert(0, sys.argv[1])\n"
        f"from benchmarks.{module} import {function.__name__} as function\n"
        "print(json.dumps(function(*json.loads(sys.argv[2]))))"
    )
    command = [sys.executable, "-c", program, str(tree), json.dumps(arguments)]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def in_turns(function, *arguments, rounds):
    """Its results in the last release and in this tree. They alternate, as the machine drifts."""
    with last_release() as release:
        pairs = [
            [call_in(tree, function, *arguments) for tree in (release, ROOT)] for _ in range(rounds)
        ]
    return list(zip(*pairs, strict=True))
