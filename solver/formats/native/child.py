"""The start of a native library's process: python child.py PROGRAM FOLDER MEMORY SECONDS."""

import contextlib
import gc
import os
import pickle
import runpy
import shutil
import sys


def _limit(memory: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        limits[resource.RLIMIT_FSIZE] = memory
        for kind, most in limits.items():
            with contextlib.suppress(ValueError, OSError, OverflowError):  # It is lower already.
                resource.setrlimit(kind, (most, most))


def main() -> None:
    program, folder, memory, seconds = sys.argv[1:]
    os.chdir(folder)
    gc.disable()  # It would scan a large answer again and again as that grows.
    _limit(int(memory), int(seconds))
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # What a library prints must not mix with the answer.
        try:
            answer = True, runpy.run_path(program)["run"](**pickle.load(sys.stdin.buffer))
        except UserWarning as refusal:  # Raised by a program, with the cause, the file and perhaps a code.
            answer = False, refusal.args
        finally:
            shutil.rmtree(folder, ignore_errors=True)  # The caller may have been killed meanwhile.
        pickle.dump(answer, answers)


if __name__ == "__main__":
    main()
