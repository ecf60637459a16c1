"""`netdesign solve`."""

import os
import threading
from functools import partial

from app.cli.display import Display, say, summarise
from app.cli.inputs import Files, load_instance, with_file_flags
from app.cli.interruption import stop_on_interrupt
from app.cli.outputs import Appraised, Outputs, check_output, write_result
from app.cli.questions import Questions, answer, with_questions
from app.cli.solver_flags import Overrides, with_solver_flags
from app.launcher.machine import usable_memory
from solver import solving
from solver.analysis.sensitivity import Sensitivity
from solver.formats import ReadSettings
from solver.formats.writers.design import DesignView
from solver.model.limits import Limits
from solver.model.result import Result
from solver.network.instance import Instance


@with_file_flags
@with_solver_flags
@with_questions
def solve(
    files: Files,
    settings: ReadSettings,
    overrides: Overrides,
    questions: Questions,
    output: Outputs = None,
    appraisal: Appraised = False,
) -> None:
    """Solve an instance here, with no service.

    Flags override the document's options. Progress goes to stderr. Ctrl-C keeps the best design so far.
    """
    outputs = {path: check_output(path, inputs=files) for path in output or ()}
    instance = load_instance(files, settings, limits_of_this_machine()).instance
    instance = instance.model_copy(update={"options": instance.options.model_copy(update=overrides)})

    get_ready_to_solve()
    # Writing is inside too, so that a Ctrl-C which comes just too late loses nothing.
    with stop_on_interrupt() as stop:
        design = DesignView(instance, solve_here(instance, stop))
        summarise(design)
        answer(design, questions, partial(run_tests_here, design, stop))
        write_result(design, outputs, appraisal)


def solve_here(instance: Instance, stop: threading.Event) -> Result:
    with Display() as display:
        return solving.solve(instance, on_progress=display.progress, should_stop=stop.is_set)


def run_tests_here(design: DesignView, stop: threading.Event) -> Sensitivity:
    say("Running the sensitivity tests, each with the same time limit.")
    with Display() as display:
        return solving.sensitivity(
            design.instance, design.result, on_progress=display.progress, should_stop=stop.is_set
        )


def get_ready_to_solve() -> None:
    if not solving.kernels_are_cached():
        say("Compiling the solver for this machine. This happens once, and can take a minute or two.")
    solving.warm_up()


def limits_of_this_machine() -> Limits:
    if not hasattr(os, "sysconf"):
        return Limits()
    return Limits(memory_bytes=usable_memory())
