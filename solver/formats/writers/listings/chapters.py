"""The listings that follow the appraisal, in a report and in a workbook alike."""

from collections.abc import Iterator

from solver.analysis.winners import Winners
from solver.formats.writers.design import DesignView
from solver.formats.writers.listings.alternatives import comparison_listings, rival_name
from solver.formats.writers.listings.listing import Listing
from solver.formats.writers.listings.questions import (
    congestion_listing,
    failure_listings,
    sensitivity_listings,
    winners_listing,
)


def winners_to_show(design: DesignView, most: int) -> Iterator[tuple[Winners, Listing]]:
    """Against doing nothing, and against the first rival if there is one."""
    yield (winners := design.winners()), winners_listing(design, winners, "doing nothing", most)
    for rival in design.annexes.rivals[:1]:
        winners, name = design.winners(rival), rival_name(design, rival)
        yield (
            winners,
            winners_listing(design, winners, name, most)._replace(title="Who gains by comparison"),
        )


def chapters(design: DesignView) -> Iterator[tuple[str, list[Listing]]]:
    """Each with its heading."""
    if congestion := congestion_listing(design):
        yield "Where flows pass capacities", [congestion]
    if design.annexes.sensitivity:
        yield "How sure is it?", sensitivity_listings(design, design.annexes.sensitivity)
    if (failures := design.annexes.failures) and (listings := failure_listings(design, failures)):
        yield "If a link fails", listings
    if design.annexes.rivals:
        yield "Against other designs", comparison_listings(design)
