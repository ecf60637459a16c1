"""The report's answers to the next questions."""

from xml.etree.ElementTree import Element

from solver.formats.writers.curve import draw_curve
from solver.formats.writers.design import DesignView
from solver.formats.writers.document.chart import add_gains_map
from solver.formats.writers.document.markup import add_listing, add_section, tag
from solver.formats.writers.listings.alternatives import frontier_listing
from solver.formats.writers.listings.chapters import chapters, winners_to_show

MOST_ZONES, MOST_ROWS = 15, 25


def add_winners(main: Element, design: DesignView) -> None:
    # The first is against doing nothing, where a prohibitive cost would pass for a gain.
    for winners, listing in list(winners_to_show(design, MOST_ZONES))[design.saving_is_notional :]:
        # Where nothing exists, every zone is newly served, which is no news.
        if any(zone.gain or 0 < zone.new_amount < zone.amount for zone in winners.zones):
            add_listing(section := add_section(main, listing.title), listing)
            if winners.gaining or winners.losing:
                add_gains_map(section, design, winners)


def add_chapters(main: Element, design: DesignView) -> None:
    for heading, listings in chapters(design):
        section = add_section(main, heading)
        for listing in listings:
            if len(listing.rows) > MOST_ROWS:
                note = f"{listing.note} These are the first {MOST_ROWS} of {len(listing.rows):,}."
                listing = listing._replace(note=note, rows=listing.rows[:MOST_ROWS])
            add_listing(section, listing)
    for frontier in design.annexes.frontiers:
        listing = frontier_listing(design, frontier)
        section = add_section(main, listing.title)
        tag(section, "figure", "curve").append(draw_curve(frontier, design.instance))
        add_listing(section, listing)
