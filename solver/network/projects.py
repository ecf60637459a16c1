"""Links that are built together or not at all."""

from typing import NamedTuple

import numpy as np

from solver.model.document import Link
from solver.model.faults import Faults, quoted
from solver.network.dtypes import Ints, Mask


class Statuses(NamedTuple):
    existing: Mask
    required: Mask
    forbidden: Mask
    project: Ints
    project_ids: list[str]


def read_statuses(rows: list[Link], faults: Faults) -> Statuses:
    """Each link's status, with what its project forces or stops."""
    status = np.array([row.status for row in rows], object)
    existing, required, forbidden = status == "existing", status == "required", status == "forbidden"
    index: dict[str, int] = {}
    project = np.full(len(rows), -1)
    for link, row in enumerate(rows):
        if row.project is not None and row.status != "existing":
            project[link] = index.setdefault(row.project, len(index))

    project_ids = list(index)
    for clash in np.intersect1d(project[required & (project >= 0)], project[forbidden]).tolist():
        forced, stopped = (int(np.argmax(mask & (project == clash))) for mask in (required, forbidden))
        faults.add(
            f"project {quoted(project_ids[clash])} is built whole or not at all, but /links/{forced} is "
            f"required and /links/{stopped} is forbidden: change one `status`, or one `project`",
            *("links", max(forced, stopped), "status"),
            code="conflict",
        )
    return Statuses(
        existing, whole_projects(project, required), whole_projects(project, forbidden), project, project_ids
    )


def whole_projects(project: Ints, links: Mask) -> Mask:
    """These links, and all that share a project with one of them."""
    whole: Mask = links | np.isin(project, project[links & (project >= 0)])
    return whole
