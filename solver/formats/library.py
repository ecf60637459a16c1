"""Reading, appraising and exporting, as the library offers them."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from solver.analysis.appraisal import Appraisal, appraise_design
from solver.analysis.choices import Names
from solver.formats import reading, writers
from solver.formats.reading import Reading
from solver.formats.settings import parse_settings
from solver.formats.unpacking import files_at
from solver.formats.writers import FORMATS, Format
from solver.model.result import Evaluation, Result
from solver.network import build_network
from solver.network.evaluation import evaluate
from solver.network.instance import Instance


def read_files(*paths: str | os.PathLike[str], **settings: Any) -> Reading:
    """Read files, folders or zips as one instance. Settings are the file flags, with underscores.

    Raises `InvalidInstance`, whose faults name the file, the row and the cause.
    """
    return reading.read_files(files_at(map(Path, paths)), parse_settings(settings))


def export(instance: Instance, result: Result, format: Format, *, appraisal: bool = False) -> bytes:
    """The content of a file that shows a result of this instance.

    With `appraisal`, a table or a map also has the rejected links, and each link's benefit.
    """
    if format not in FORMATS:
        raise ValueError(f"`format` is one of {', '.join(FORMATS)}, not {format!r}")
    return writers.export(instance, result, format, appraisal).content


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
