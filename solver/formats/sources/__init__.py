"""The conventions of the tools that tables of links come from. The first that marks a table holds for it."""

from solver.formats.sources.gmns import GMNS
from solver.formats.sources.models import AEQUILIBRAE, PGROUTING, TNTP, TRANSCAD
from solver.formats.sources.openstreetmap import OPENSTREETMAP, OSMNX
from solver.formats.sources.visum import VISUM
from solver.formats.table import Table
from solver.formats.tables.vocabulary import squeezed

_CONVENTIONS = (TNTP, VISUM, GMNS, PGROUTING, AEQUILIBRAE, TRANSCAD, OSMNX, OPENSTREETMAP)


def recognise_source(links: Table) -> None:
    titles = set(map(squeezed, links.header))
    links.convention = tool = next((tool for tool in _CONVENTIONS if tool.is_marked(links, titles)), None)
    if tool:
        links.directions = tool.directions or links.directions
        if tool.prepare:
            tool.prepare(links)
