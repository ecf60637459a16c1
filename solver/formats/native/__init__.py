"""Native libraries, each run on a user's file in a process of its own.

A crash or a runaway allocation there ends only that process, and the library can be configured without
touching the caller's own copy of it. The modules beside this one are those processes' programs. Each has a
`run` function on plain data, and imports nothing from `solver`, so that it starts quickly.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from solver.model.faults import FaultCode

_SECONDS = 300
_BASE_MEMORY = 2**30
_MEMORY_PER_BYTE = 24
_FOREIGN_SETTINGS = ("GDAL_", "OGR_", "CPL_", "PROJ_", "HDF5_", "SPATIALITE_")


class NativeFailure(Exception):
    """`file` is the one that was being read, if the program had said."""

    def __init__(self, cause: str, file: str | None = None, code: FaultCode = "invalid_file") -> None:
        super().__init__(cause)
        self.file, self.code = file, code


def run_apart(program: str, most_bytes: int, **arguments: Any) -> Any:
    """Call `run(**arguments)` of a module here, in an empty folder, with memory to suit `most_bytes`."""
    here = Path(__file__).resolve().parent
    memory = _BASE_MEMORY + _MEMORY_PER_BYTE * most_bytes
    environment = {key: value for key, value in os.environ.items() if not key.startswith(_FOREIGN_SETTINGS)}
    with tempfile.TemporaryDirectory(prefix="netdesign-") as folder:
        command = [sys.executable, "-P", here / "child.py", here / f"{program}.py", folder, memory, _SECONDS]
        try:
            done = subprocess.run(
                list(map(str, command)),
                input=pickle.dumps(arguments),
                capture_output=True,
                env=environment | {"OPENBLAS_NUM_THREADS": "1"},
                timeout=_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise NativeFailure(
                f"it took more than {_SECONDS} s: give a smaller file", None, "past_limit"
            ) from None
    if done.returncode:
        raise NativeFailure("it is damaged, or unpacks to more than the limits allow: export it again")
    succeeded, answer = pickle.loads(done.stdout)
    if not succeeded:
        raise NativeFailure(*answer)
    return answer
