"""`netdesign solve`."""

import os

from app.cli.display import Display, say, summarise
from app.cli.inputs import Files, load_instance, with_file_flags
from app.cli.interruption import stop_on_interrupt
from app.cli.outputs import Appraised, Outputs, check_output, write_result
from app.cli.solver_flags import Overrides, with_solver_flags
from app.launcher.machine import usable_memory
from solver import solving
from solver.formats import ReadSettings
from solver.model.limits import Limits


@with_file_flags
@with_solver_flags
def solve(
    files: Files,
    settings: ReadSettings,
    overrides: Overrides,
    output: Outputs = None,
    appraisal: Appraised = False,
) -> None:
    """Solve an instance here, with no service.

    Flags override the document's options. Progress goes to stderr. Ctrl-C keeps the best design so far.
    """
    outputs = {path: check_output(path, inputs=files) for path in output or ()}
    instance = load_instance(files, settings, limits_of_this_machine()).instance
    options = instance.options.model_copy(update=overrides)

    get_ready_to_solve()
    # Writing is inside too, so that a Ctrl-C which comes just too late loses nothing.
    with stop_on_interrupt() as stop:
        with Display() as display:
            result = solving.solve(instance, options, on_progress=display.progress, should_stop=stop.is_set)
        summarise(instance, result)
        write_result(instance, result, outputs, appraisal)


def get_ready_to_solve() -> None:
    if not solving.kernels_are_cached():
        say("Compiling the solver for this machine. This happens once, and can take a minute or two.")
    solving.warm_up()


def limits_of_this_machine() -> Limits:
    if not hasattr(os, "sysconf"):
        return Limits()
    return Limits(memory_bytes=usable_memory())
