"""Who gains, what a failure would cost, how sure the design is, and where it would be congested."""

from collections import Counter

from solver.analysis.failures import Failure, Failures
from solver.analysis.sensitivity import Sensitivity, StressTest
from solver.analysis.winners import Winners
from solver.formats.report import counted
from solver.formats.writers.caveats import overloads
from solver.formats.writers.design import DesignView
from solver.formats.writers.listings.listing import Listing, MoneyColumns, Value
from solver.model.options import OPTIMAL_GAP
from solver.model.result import listed

MOST_FAILURES = 10
FAILURE_SECONDS = 5
# In a larger design, failures would take longer than all the rest of a report, so they wait to be asked for.
MOST_LINKS_UNASKED = 1000


def winners_listing(design: DesignView, winners: Winners, against: str, most: int) -> Listing:
    """If there are more than `most` zones, it has those that change most. The unchanged come last."""
    cost, money, zones = design.measures.routing_cost, MoneyColumns(design), winners.zones
    counts = {
        ("gains", "gain"): winners.gaining,
        ("loses", "lose"): winners.losing,
        ("has newly served demand", "have newly served demand"): winners.newly_served,
        ("sees no change", "see no change"): winners.unchanged,
    }
    told = listed([f"{n:,} {verbs[n > 1]}" for verbs, n in counts.items() if n] or ["none has demand"])
    note = f"Against {against}, by the {winners.by} of each demand. Of {counted(len(zones), 'zone')}, {told}."
    note += " Costs are those of the demand that had a route before." * bool(winners.newly_served)
    if len(zones) > most:
        largest = sorted(zones, key=lambda zone: (-abs(zone.gain), -zone.new_amount))[:most]
        shown = {zone.id for zone in largest}
        zones, note = [zone for zone in zones if zone.id in shown], f"{note} These {most:,} change most."
    zones = sorted(
        zones, key=lambda zone: (not (zone.gain or zone.new_amount), zone.gain < 0, -abs(zone.gain))
    )
    columns = [
        "Zone",
        *map(design.measures.amount.titled, ("Demand", "Newly served")),
        *map(cost.titled, ("Before", "After", "Gain")),
    ]
    columns += [design.measures.unit_cost.titled("Gain for each"), money.yearly.titled("Gain")]
    is_new = _adds_money(design)
    rows = [
        [
            z.name,
            z.amount,
            z.new_amount or None,
            z.before,
            z.after,
            z.gain,
            z.gain_per_unit,
            money(z.yearly_gain) if is_new else None,
        ]
        for z in zones
    ]
    return Listing("Who gains", note, columns, rows).without_empty_columns()


def failures_asked_or_quick(design: DesignView) -> Failures | None:
    if design.annexes.failures or len(design.result.links) > MOST_LINKS_UNASKED:
        return design.annexes.failures
    return design.failures(MOST_FAILURES, FAILURE_SECONDS)


def failure_listings(design: DesignView, failures: Failures) -> list[Listing]:
    measures, money, is_new = design.measures, MoneyColumns(design), _adds_money(design)
    columns = ["Link", measures.amount.titled("Flow"), measures.amount.titled("Cut off")]
    columns += [measures.routing_cost.titled("Loss"), money.yearly.titled("Loss")]

    uses = Counter(failure.name for failure in (*failures.cutting, *failures.costliest))
    has_existing = len(design.result.built) < len(design.result.links)

    def row(failure: Failure) -> list[Value]:
        loss = "No room" if failure.loss is None and not failure.cut_off else failure.loss
        yearly = money(failure.yearly_loss) if is_new else None
        name = failure.name + f", link {failure.id}" * (uses[failure.name] > 1)
        name += " (new)" * (has_existing and not failure.existing)
        return [
            name,
            failure.flow,
            failure.cut_off or None,
            loss,
            yearly,
        ]

    examined = f"the {counted(failures.total, 'link')} in use"
    if failures.examined < failures.total:
        examined = f"the {failures.examined:,} likeliest of {examined}"
    cutting = f"Of {examined}, {failures.cutting_count:,} would leave demand with no route."
    costly = f"Of {examined}, these would cost most, with the demand taking its next best route."
    kinds = (
        ("Cut off by a failure", cutting, failures.cutting),
        ("Costliest failures", costly, failures.costliest),
    )
    return [
        Listing(title, note, columns, list(map(row, found))).without_empty_columns()
        for title, note, found in kinds
        if found
    ]


def sensitivity_listings(design: DesignView, sensitivity: Sensitivity) -> list[Listing]:
    money, tests, is_new = MoneyColumns(design), sensitivity.tests, _adds_money(design)
    columns = ["Test", "Best design", design.measures.total_cost.titled("Loss by keeping this one")]
    columns += [money.yearly.titled("Loss"), money.once.titled("Over the budget by")]
    columns += [money.once.titled("Its net present value")]
    rows = [
        [
            *(test.label, _verdict(test), test.loss, money(test.yearly_loss) if is_new else None),
            *(test.over_budget or None, money(test.net_present_value)),
        ]
        for test in tests
    ]
    note = (
        "Each test changes one figure and chooses again. The loss is what this design would cost over that."
    )
    if any(
        (test.loss_at_most or 0) - (test.loss or 0) > OPTIMAL_GAP * (test.best_cost or 0) for test in tests
    ):
        note += " Some tests stopped at a gap, so their losses may be somewhat larger."
    solved = [k for k, test in enumerate(tests) if test.best_cost is not None]
    always, built = (
        sum(getattr(choice, key) for choice in sensitivity.choices) for key in ("always", "built")
    )
    choices = [
        [
            c.name,
            "Yes" if c.built else "No",
            f"{len(c.tests)} of {len(solved)}",
            _exceptions(c.tests, solved, tests),
        ]
        for c in sensitivity.choices
    ]
    verb = "is" if always == 1 else "are"
    firm = f"Of the {built:,} that this design builds, {always:,} {verb} chosen in every test."
    return [
        Listing("Sensitivity tests", note, columns, rows).without_empty_columns(),
        Listing("Chosen in the tests", firm, ["Scheme", "In this design", "Chosen in", "Which"], choices),
    ]


def congestion_listing(design: DesignView) -> Listing | None:
    rows: list[list[Value]] = [
        [design.names.of_link(k), flow, limit, 100 * flow / limit] for k, flow, limit in overloads(design)
    ]
    columns = ["Link", *map(design.measures.amount.titled, ("Flow", "Capacity")), "Load (%)"]
    note = (
        "These links carry more, in their busier direction, than a capacity that was given but not enforced."
    )
    return Listing("Over capacity", note, columns, rows) if rows else None


def _adds_money(design: DesignView) -> bool:
    """False if routing costs are money a year already."""
    return design.valuation is not None and design.valuation.yearly != 1


def _verdict(test: StressTest) -> str:
    if test.best_cost is None:
        return "No design" if test.status == "failed" else "Not finished"
    return "The same" if test.same_design else "Another" + "; this one has no room" * (test.held_cost is None)


def _exceptions(chosen: list[int], solved: list[int], tests: list[StressTest]) -> str:
    """Whichever is the shorter to say."""
    others = [k for k in solved if k not in chosen]
    if not (chosen and others):
        return "All" if chosen else "None"
    words, named = ("All but", others) if len(others) < len(chosen) else ("Only", chosen)
    return f"{words} {listed([tests[k].label.lower() for k in named])}"
