"""Reading, exporting and the questions about a design, as the library offers them."""

import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from solver.analysis.appraisal import Appraisal, appraise_design
from solver.analysis.choices import Names
from solver.analysis.failures import Failures
from solver.analysis.frontier import Frontier
from solver.analysis.scenario import Scenario, apply_scenario
from solver.analysis.sensitivity import Sensitivity
from solver.analysis.solved import SolvedInstance
from solver.analysis.winners import End, Winners
from solver.formats import reading, writers
from solver.formats.reading import Reading
from solver.formats.settings import parse_settings
from solver.formats.unpacking import files_at
from solver.formats.writers import FORMATS, Format, brief
from solver.formats.writers.brief import Summary
from solver.formats.writers.design import Annexes, DesignView
from solver.model.messages import parsed_as
from solver.model.result import Evaluation, Result
from solver.network import build_network
from solver.network.evaluation import evaluate
from solver.network.instance import Instance, parse_instance


def read_files(*paths: str | os.PathLike[str], **settings: Any) -> Reading:
    """Read files, folders or zips as one instance. Settings are the file flags, with underscores.

    Raises `InvalidInstance`, whose faults name the file, the row and the cause.
    """
    return reading.read_files(files_at(map(Path, paths)), parse_settings(settings))


def export(
    instance: Instance,
    result: Result,
    format: Format,
    *,
    appraisal: bool = False,
    sensitivity: Sensitivity | None = None,
    failures: Failures | None = None,
    frontiers: Iterable[Frontier] = (),
    compare: Iterable[tuple[Instance, Result]] = (),
) -> bytes:
    """The content of a file that shows a result of this instance.

    With `appraisal`, a table or a map also has the rejected links, and each link's benefit. The other
    keywords add to a report or a workbook.
    """
    if format not in FORMATS:
        raise ValueError(f"`format` is one of {', '.join(FORMATS)}, not {format!r}")
    annexes = Annexes(sensitivity, failures, list(frontiers), [DesignView(*other) for other in compare])
    return writers.export(instance, result, format, appraisal, annexes=annexes).content


def summarise(instance: Instance, result: Result) -> Summary:
    """The answer in brief: what to build, its worth in money, and what must be said beside it."""
    return brief.summarise(DesignView(instance, result))


def winners(
    instance: Instance,
    result: Result,
    *,
    against: tuple[Instance, Result] | None = None,
    by: End | None = None,
) -> Winners:
    """Who gains and who loses, against doing nothing or against another solved instance."""
    return SolvedInstance(instance, result).winners(against and SolvedInstance(*against), by)


def failures(instance: Instance, result: Result, *, limit: int = 20, seconds: float = math.inf) -> Failures:
    """The links whose loss would cut most demand off, and those whose loss would cost most."""
    return SolvedInstance(instance, result).failures(limit, seconds)


def what_if(instance: Instance, result: Result | None = None, **changes: Any) -> Instance:
    """A changed copy of the instance, which starts from this result's design. Changes are a scenario's keys.

    Raises `InvalidInstance` if they, or the instance that they make, would be refused.
    """
    design = None if result is None else [link.id for link in result.links]
    return parse_instance(apply_scenario(instance, parsed_as(Scenario, changes), design))


def appraise(
    instance: Instance, design: Result | Evaluation | Iterable[str | int], *, with_required: bool = False
) -> Appraisal:
    """What each candidate link or project is worth to a design, which may be given as link ids.

    Raises `ValueError` for a design that `evaluate` would refuse.
    """
    link_ids = [link.id for link in design.links] if isinstance(design, Result | Evaluation) else design
    network = build_network(instance)
    chosen = network.link_mask(link.id for link in evaluate(instance, link_ids).links)
    return appraise_design(Names(instance, network), network, chosen, with_required=with_required)
